/* Safe: the last row is a peel whose loop has no closed form, so the proof calls itself on that loop. */
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int N = __VERIFIER_nondet_int();
  if (N < 1 || N > 60) abort();

  for (int tower = 0; tower < N; tower++) {
    long long moves = 0;
    for (int disc = 0; disc < N; disc++) moves = 2 * moves + 1;
    assert(moves >= N);
  }
  return 0;
}
