// Divide and conquer visits each cell once.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int visited;

static void visit(int from, int to) {
  if (to - from == 1) {
    visited++;
    return;
  }
  visit(from, from + (to - from) / 2);
  visit(from + (to - from) / 2, to);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000000) return 0;
  visit(0, n);
  assert(visited == n);
  return 0;
}
