/* Safe: the proof by induction needs a difference invariant and one round of strengthening. */
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int N = __VERIFIER_nondet_int();
  if (N < 1 || N > 1000) abort();

  int total = 0, share[N];
  for (int i = 0; i < N; i++) total += 3 * N;
  for (int i = 0; i < N; i++) share[i] = total - i;
  for (int i = 0; i < N; i++) assert(share[i] + i == 3 * N * N);
  return 0;
}
