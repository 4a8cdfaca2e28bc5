// The scan cannot pass the sentinel.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], at = 0;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  a[n - 1] = -1;
  while (a[at] >= 0) at++;
  assert(at < n);
}
