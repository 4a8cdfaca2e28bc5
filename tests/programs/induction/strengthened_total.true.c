// The step needs a claim about total, which the assertion does not mention.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  long long total = 0, share[n];
  for (int i = 0; i < n; i++) total += 3 * n;
  for (int i = 0; i < n; i++) share[i] = total - i;
  for (int i = 0; i < n; i++) assert(share[i] + i == 3LL * n * n);
}
