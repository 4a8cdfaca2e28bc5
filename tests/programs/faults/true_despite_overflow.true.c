// Large sizes overflow, and true is about the other runs.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n <= 0) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = i * i;
  for (int i = 0; i < n; i++)
    if (a[i] != i * i) reach_error();
}
