// A rectangular matrix and its transpose have the same sum.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int w = __VERIFIER_nondet_int();
  __VERIFIER_assume(w > 0 && w < 1000);
  int m[n][w], t[w][n];
  long long first = 0, second = 0;
  for (int r = 0; r < n; r++)
    for (int c = 0; c < w; c++) t[c][r] = m[r][c] = __VERIFIER_nondet_int();
  for (int r = 0; r < n; r++)
    for (int c = 0; c < w; c++) first += m[r][c];
  for (int c = 0; c < w; c++)
    for (int r = 0; r < n; r++) second += t[c][r];
  assert(first == second);
}
