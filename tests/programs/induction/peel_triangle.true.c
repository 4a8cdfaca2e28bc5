// The inner bound is the outer counter.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 30);
  for (int i = 0; i < n; i++) {
    long long x = 1;
    for (int j = 0; j < i; j++) x = 2 * x + j;
    assert(x > i);
  }
}
