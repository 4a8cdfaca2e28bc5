// The last cell stops the scan.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), key = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], at = 0;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  a[n - 1] = -1;
  while (a[at] != -1 && a[at] != key) at++;
  return at;
}
