#include <stddef.h>

/*@ requires n > 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \result < n;
    ensures \forall integer k; 0 <= k < n ==> a[k] <= a[\result];
*/
size_t largest(const int *a, size_t n) {
  size_t best = 0;
  for (size_t i = 1; i < n; i++)
    if (a[i] > a[best]) best = i;
  return best;
}
