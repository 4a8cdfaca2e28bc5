extern void reach_error(void);
#define QUOTE(x) #x
#define OPENING QUOTE(<:)
int main(void) {
  if (sizeof QUOTE(%>) == 3 && OPENING<:1:> == ':') reach_error();
  return 0;
}
