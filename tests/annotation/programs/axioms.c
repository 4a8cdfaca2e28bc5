/*@ axiomatic Counting {
      logic integer Negatives(int *a, integer n) reads a[0 .. n - 1];
      axiom none: \forall int *a, integer n; n <= 0 ==> Negatives(a, n) == 0;
      axiom more: \forall int *a, integer n; n > 0 ==> Negatives(a, n) == Negatives(a, n - 1) + (a[n - 1] < 0 ? 1 : 0);
    }
*/

//@ requires 0 <= n && \valid_read(a + (0 .. n - 1)); ensures \result == Negatives(a, n);
int negatives(const int *a, int n) {
  int found = 0;
  for (int i = 0; i < n; i++)
    if (a[i] < 0) found++;
  return found;
}
