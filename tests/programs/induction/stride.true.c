// A stride of 2 up to 2n + 1.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int steps = 0;
  for (int i = 0; i < 2 * n + 1; i += 2) steps++;
  assert(steps == n + 1);
}
