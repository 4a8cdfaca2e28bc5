// No small size fails.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 5000);
  int total = 0;
  for (int i = 0; i < n; i++) total += 3;
  assert(total != 3 * 2741);
}
