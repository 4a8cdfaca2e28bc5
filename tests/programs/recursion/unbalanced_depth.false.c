// One early return forgets to undo the change.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int depth;

static void descend(int budget) {
  depth++;
  if (budget == 500) return;
  if (budget > 0) descend(budget - 1);
  depth--;
}

int main(void) {
  int budget = __VERIFIER_nondet_int();
  if (budget > 1000) return 0;
  descend(budget);
  assert(depth == 0);
  return 0;
}
