// The order holds everywhere but at the node that sinks.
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
  for (int start = n / 2 - 1; start >= 0; start--)
    for (int node = start; 2 * node + 1 < n;) {
      int child = 2 * node + 1;
      if (child + 1 < n && a[child + 1] > a[child]) child++;
      if (a[node] >= a[child]) break;
      swap(&a[node], &a[child]);
      node = child;
    }
  for (int i = 1; i < n; i++) assert(a[(i - 1) / 2] >= a[i]);
}
