// A rotation does not change the reduction.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

long long reduce(const int *a, int n) {
  long long result = 0;
  for (int i = 0; i < n; i++) result = a[i] > result ? a[i] : result;
  return result;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  long long before = reduce(a, n);
  int last = a[n - 1];
  for (int i = n - 1; i > 0; i--) a[i] = a[i - 1];
  a[0] = last;
  assert(reduce(a, n) == before);
}
