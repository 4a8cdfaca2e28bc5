// Each activation undoes its own change of a global.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int depth;

static void descend(int budget) {
  depth++;
  assert(depth > 0);
  while (budget > 0 && __VERIFIER_nondet_int()) descend(budget - 1);
  depth--;
}

int main(void) {
  int budget = __VERIFIER_nondet_int();
  if (budget > 1000) return 0;
  descend(budget);
  assert(depth == 0);
  return 0;
}
