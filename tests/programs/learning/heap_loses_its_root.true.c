// The cell that is compared is chosen by a comparison of cells.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int k = 1; k < n; k++)
    if (a[(k - 1) / 2] < a[k]) return 0;
  a[0] = a[n - 1];
  n--;
  for (int hole = 0; 2 * hole + 1 < n;) {
    int child = 2 * hole + 1;
    if (child + 1 < n && a[child + 1] > a[child]) child++;
    if (a[hole] >= a[child]) break;
    int moved = a[hole];
    a[hole] = a[child];
    a[child] = moved;
    hole = child;
  }
  for (int k = 1; k < n; k++) assert(a[(k - 1) / 2] >= a[k]);
}
