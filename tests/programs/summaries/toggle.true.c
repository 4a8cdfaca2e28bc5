// A flag toggles at every third cell.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], on = 0, total = 0;
  for (int i = 0; i < n; i++) {
    if (i % 3 == 0) on = !on;
    a[i] = on ? 1 : -1;
  }
  for (int i = 0; i < n; i++) total += a[i];
  assert(total >= 0 && total <= 3);
}
