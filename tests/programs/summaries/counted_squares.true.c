// A square is never below its root, so every cell is counted.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);
void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  long long a[n], sum = 0;
  for (int i = 0; i < n; i++) a[i] = (long long)i * i;
  for (int i = 0; i < n; i++)
    if (a[i] >= i) sum++;
  __VERIFIER_assert(sum == n);
  return 0;
}
