// The inner loops move the outer loop's indices.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), pivot = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], i = 0, j = n - 1;
  for (int k = 0; k < n; k++) a[k] = __VERIFIER_nondet_int();
  while (i <= j) {
    while (i <= j && a[i] < pivot) i++;
    while (i <= j && a[j] > pivot) j--;
    if (i <= j) {
      int t = a[i];
      a[i++] = a[j];
      a[j--] = t;
    }
  }
  return i;
}
