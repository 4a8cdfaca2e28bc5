// Each activation has a buffer of its own.
extern int __VERIFIER_nondet_int(void);

static void sort(int *a, int from, int to) {
  if (to - from < 2) return;
  int middle = from + (to - from) / 2;
  sort(a, from, middle);
  sort(a, middle, to);
  int merged[to - from], i = from, j = middle, k = 0;
  while (i < middle && j < to) merged[k++] = a[i] <= a[j] ? a[i++] : a[j++];
  while (i < middle) merged[k++] = a[i++];
  while (j < to) merged[k++] = a[j++];
  for (k = 0; k < to - from; k++) a[from + k] = merged[k];
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  sort(a, 0, n);
  return 0;
}
