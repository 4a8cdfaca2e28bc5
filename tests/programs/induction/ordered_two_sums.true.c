// One array stays at least as large as the other, and each has a loop that sums it.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], b[n];
  for (int i = 0; i < n; i++) a[i] = b[i] = 0;
  do {
    int at = __VERIFIER_nondet_int();
    __VERIFIER_assume(at >= 1 && at < n);
    a[at] = a[at - 1] + 2;
    b[at] = b[at - 1] + 1;
  } while (__VERIFIER_nondet_int());
  long long first = 0, second = 0;
  for (int i = 0; i < n; i++) first += a[i];
  for (int i = 0; i < n; i++) second += b[i];
  assert(first >= second);
}
