// An existential post-condition.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], seen = 0;
  for (int i = 0; i < n; i++) a[i] = n - i;
  for (int i = 0; i < n; i++)
    if (a[i] == 1) seen = 1;
  assert(seen);
}
