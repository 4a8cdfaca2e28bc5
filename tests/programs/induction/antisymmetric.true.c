// Updates keep a matrix the negation of its transpose.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int m[n][n];
  long long total = 0;
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) m[r][c] = 0;
  while (__VERIFIER_nondet_int()) {
    int from = __VERIFIER_nondet_int(), to = __VERIFIER_nondet_int();
    __VERIFIER_assume(from >= 0 && from < n && to >= 0 && to < n);
    m[from][to] += from + 1;
    m[to][from] -= from + 1;
  }
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) total += m[r][c];
  assert(total == 0);
}
