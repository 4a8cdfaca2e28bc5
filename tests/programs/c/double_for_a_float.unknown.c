// Without a prototype the argument is passed as a double, which the function does not expect.
extern void reach_error(void);

int is_zero(float x) { return x == 0; }

int main(void) {
  int (*test)() = (int (*)())is_zero;
  if (!test(1.0f)) reach_error();
}
