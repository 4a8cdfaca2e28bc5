// Only the first few negative inputs are marked.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int limit = __VERIFIER_nondet_int(), a[n], marked = 0, found = 0;
  __VERIFIER_assume(limit >= 0);
  for (int i = 0; i < n; i++) {
    a[i] = 0;
    if (__VERIFIER_nondet_int() < 0 && marked < limit) {
      a[i] = 1;
      marked++;
    }
  }
  for (int i = 0; i < n; i++)
    if (a[i]) found++;
  assert(found <= limit);
}
