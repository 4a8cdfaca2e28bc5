// One loop that steps back after each exchange.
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
  for (int g = 0; g < n;) {
    if (g == 0 || a[g - 1] <= a[g]) g++;
    else swap(&a[g - 1], &a[g]), g--;
  }
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
}
