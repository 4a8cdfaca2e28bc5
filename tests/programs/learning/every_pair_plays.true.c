// Two totals together are a polynomial in the index.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 999) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int won = 0, lost = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      if (a[i] < a[j]) won++;
      else lost++;
  assert(2 * (won + lost) == n * (n - 1));
}
