extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);
extern void reach_error(void);

int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  if (n < 2 || n > 10000) return 0;
  int a[n];
  for (unsigned i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int b[n], c[2 * n];
  for (unsigned i = 0; i < n; i++) b[i] = a[i] > 0 ? a[i] : 1;
  unsigned i = 0, j = 0, k = 0;
  while (i < n && j < n) c[k++] = a[i] > b[j] ? a[i++] : b[j++];
  while (j < n) c[k++] = b[j++];
  for (unsigned x = 0; x < k; x++) if (c[x] <= 0) reach_error();
  return 0;
}
