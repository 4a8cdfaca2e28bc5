// The type of the cells bounds their sum.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);
extern unsigned char __VERIFIER_nondet_uchar(void);
void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int m = __VERIFIER_nondet_int();
  if (m < 1 || m > 1000) return 0;
  unsigned char pixel[n][m];
  long long sum = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) pixel[i][j] = __VERIFIER_nondet_uchar();
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) sum += pixel[i][j];
  __VERIFIER_assert(sum <= 255LL * n * m);
  return 0;
}
