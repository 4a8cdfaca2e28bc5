// Sorting a part keeps its values on their side of the pivot.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static void swap(int *x, int *y) {
  int t = *x;
  *x = *y;
  *y = t;
}

static void sort(int *a, int from, int to) {
  if (to - from < 2) return;
  int last = from;
  for (int i = from + 1; i < to; i++)
    if (a[i] < a[from]) swap(&a[++last], &a[i]);
  swap(&a[from], &a[last]);
  sort(a, from, last);
  sort(a, last + 1, to);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  sort(a, 0, n);
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
  return 0;
}
