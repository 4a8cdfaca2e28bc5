// Only a comparison with 0 may ignore the sign of a remainder.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x % 2 != 0) assert(x % 2 == 1);
}
