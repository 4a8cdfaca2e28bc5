// No sample guesses the inputs that two activations need.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int mix(int depth) {
  int value = __VERIFIER_nondet_int();
  if (value < 0 || value > 100000) return 0;
  return depth == 0 ? value : 3 * mix(depth - 1) % 100003 * (value == 4242) + 1;
}

int main(void) {
  assert(mix(1) != 76543);
  return 0;
}
