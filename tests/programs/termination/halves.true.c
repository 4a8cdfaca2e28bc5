// Both halves are smaller than the whole.
extern int __VERIFIER_nondet_int(void);

static int count(int from, int to) {
  if (to - from < 2) return to - from;
  int middle = from + (to - from) / 2;
  return count(from, middle) + count(middle, to);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  return n > 0 && n < 100000 ? count(0, n) : 0;
}
