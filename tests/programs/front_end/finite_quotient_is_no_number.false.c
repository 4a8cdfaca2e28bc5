// Both operands are finite, and yet 0 / 0 is a NaN.
#include <assert.h>
extern double __VERIFIER_nondet_double(void);
int main(void) {
  double x = __VERIFIER_nondet_double();
  if (x >= 0 && x <= 1) {
    double ratio = x / x;
    assert(ratio == ratio);
  }
}
