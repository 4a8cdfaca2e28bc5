// The bound is on the square of the counter.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), root = 0;
  if (n < 0 || n > 1000000) return 0;
  while (root * root <= n) root++;
  return root;
}
