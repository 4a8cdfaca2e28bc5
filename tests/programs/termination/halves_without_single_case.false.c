// A range of one splits into an empty one and itself.
extern int __VERIFIER_nondet_int(void);

static int count(int from, int to) {
  if (to == from) return 0;
  int middle = from + (to - from) / 2;
  return count(from, middle) + count(middle, to) + 1;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  return n > 0 && n < 100000 ? count(0, n) : 0;
}
