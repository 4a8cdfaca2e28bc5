// A store through char * must not be lost.
extern void reach_error(void);

int main(void) {
  int x = 0;
  *(char *)&x = 1;
  if (x) reach_error();
}
