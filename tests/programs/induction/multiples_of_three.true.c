// Only multiples of 3 are admitted, so the step is 3.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  __VERIFIER_assume(n % 3 == 0);
  int groups = 0;
  for (int i = 0; i < n / 3; i++) groups += 6;
  assert(groups == 2 * n);
}
