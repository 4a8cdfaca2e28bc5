// Neighbours again, with the second array mirrored.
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
    __VERIFIER_assume(at >= 1 && at < n - 1);
    a[at] = a[at - 1] + a[at + 1] + at;
    b[n - 1 - at] = b[n - at] + b[n - 2 - at] - at;
  } while (__VERIFIER_nondet_int());
  long long total = 0;
  for (int i = 0; i < n; i++) total += a[i] + b[i];
  assert(total == 0);
}
