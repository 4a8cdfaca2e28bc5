// Nothing before an early exit matches.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], key = __VERIFIER_nondet_int(), at = 0;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (; at < n; at++)
    if (a[at] == key) break;
  for (int i = 0; i < at; i++) assert(a[i] != key);
}
