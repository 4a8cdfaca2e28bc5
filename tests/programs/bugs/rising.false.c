// Only a long array that rises in every cell reaches the error.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);
void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) {
    a[i] = __VERIFIER_nondet_int();
    if (a[i] != 4711 + i) return 0;
  }
  __VERIFIER_assert(n < 700 || a[5] < 100);
  return 0;
}
