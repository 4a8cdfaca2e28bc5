// The error is reached only if the addition wraps around.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x > 0) assert(x + 1 > 0);
}
