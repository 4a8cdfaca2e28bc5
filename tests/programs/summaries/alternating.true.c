// A sign alternates along an array.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], sign = 1, total = 0;
  for (int i = 0; i < n; i++) {
    a[i] = sign * i;
    sign = -sign;
  }
  for (int i = 0; i < n; i++) total += a[i];
  assert(2 * total == (n % 2 ? n - 1 : -n));
}
