// The second size is the same in both runs.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int m = __VERIFIER_nondet_int();
  __VERIFIER_assume(m > 0 && m < 1000);
  int grid[n][m], total = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) grid[i][j] = 2;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) total += grid[i][j];
  assert(total == 2 * n * m);
}
