// A remainder by an expression in n.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], length = 1;
  for (int i = 0; i < n; i++) length++;
  for (int i = 0; i < n; i++) a[i] = length % (n + 1);
  for (int i = 0; i < n; i++) assert(a[i] == 0);
}
