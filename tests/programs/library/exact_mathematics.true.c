#include <assert.h>
#include <math.h>
extern double __VERIFIER_nondet_double(void);
int main(void) {
  double x = __VERIFIER_nondet_double();
  assert(isnan(x) || (fabs(x) >= 0 && fmax(x, 1) >= 1));
  assert(signbit(copysign(x, -1)));
  assert(floor(-2.5) == -3 && round(2.5) == 3 && isinf(INFINITY));
}
