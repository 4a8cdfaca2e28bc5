// Updates at arbitrary indices, then a bound on the sum.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int *marks = malloc(n * sizeof(int)), total = 0;
  for (int i = 0; i < n; i++) marks[i] = 0;
  do {
    int at = __VERIFIER_nondet_int();
    __VERIFIER_assume(at >= 0 && at < n);
    if (at % 2) marks[at] = 1;
  } while (__VERIFIER_nondet_int());
  for (int i = 0; i < n; i++) total += marks[i];
  assert(2 * total <= n);
}
