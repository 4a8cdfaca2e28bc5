// An index wraps around like any other unsigned value.
extern void reach_error(void);

int main(void) {
  int a[4] = {0};
  unsigned i = 4294967295u;
  a[i + 2] = 1;
  if (a[1] != 1) reach_error();
}
