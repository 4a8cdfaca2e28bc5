// A product that starts at 0 stays there.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);
void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], b[n], product = 0;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < n; i++) {
    product *= a[i];
    b[i] = product + 1;
  }
  int sum = 0;
  for (int i = 0; i < n; i++) sum += b[i];
  __VERIFIER_assert(sum == n);
  return 0;
}
