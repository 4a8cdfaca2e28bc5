// char is signed, also in a constant.
extern void reach_error(void);

int main(void) {
  if ('\xff' == -1) reach_error();
}
