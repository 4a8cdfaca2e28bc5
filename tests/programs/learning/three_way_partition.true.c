// Three ranges with two moving limits.
#include <assert.h>

int __VERIFIER_nondet_int(void);

static void swap(int *x, int *y) {
  int t = *x;
  *x = *y;
  *y = t;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int pivot = __VERIFIER_nondet_int(), low = 0, middle = 0, high = n - 1;
  while (middle <= high) {
    if (a[middle] < pivot) swap(&a[low++], &a[middle++]);
    else if (a[middle] > pivot) swap(&a[middle], &a[high--]);
    else middle++;
  }
  for (int i = 0; i < n; i++) assert(i < low ? a[i] < pivot : i < middle ? a[i] == pivot : a[i] > pivot);
}
