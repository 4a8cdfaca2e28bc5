// A loop that is tested at its end runs once, even if the test never holds.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), runs = 0;
  do runs++;
  while (runs < n);
  assert(n > 0 || runs == 0);
}
