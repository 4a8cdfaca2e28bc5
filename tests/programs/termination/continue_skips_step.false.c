// One value makes the loop start again without a step.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], i = 0, kept = 0;
  for (int k = 0; k < n; k++) a[k] = __VERIFIER_nondet_int();
  while (i < n) {
    if (a[i] == 7919) continue;
    kept++;
    i++;
  }
  return kept;
}
