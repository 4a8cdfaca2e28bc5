// The smaller run needs other inputs to meet its own assumptions.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], total = 0;
  for (int i = 0; i < n; i++) {
    a[i] = __VERIFIER_nondet_int();
    __VERIFIER_assume(a[i] == 2 * n);
  }
  for (int i = 0; i < n; i++) total += a[i];
  assert(total == 2 * n * n);
}
