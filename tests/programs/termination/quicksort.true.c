// The pivot's place is inside the range, and is left out of both parts.
extern int __VERIFIER_nondet_int(void);

static void sort(int *a, int low, int high) {
  if (low >= high) return;
  int next = low;
  for (int i = low; i < high; i++)
    if (a[i] < a[high]) {
      int t = a[i];
      a[i] = a[next];
      a[next++] = t;
    }
  int t = a[next];
  a[next] = a[high];
  a[high] = t;
  sort(a, low, next - 1);
  sort(a, next + 1, high);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int k = 0; k < n; k++) a[k] = __VERIFIER_nondet_int();
  sort(a, 0, n - 1);
  return a[0];
}
