// The counters of the two runs differ by one.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int depth[n];
  for (int i = n - 1; i >= 0; i--) depth[i] = n - i;
  for (int i = 0; i < n; i++) assert(depth[i] + i == n);
}
