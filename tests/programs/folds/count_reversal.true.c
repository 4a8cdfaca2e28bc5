// A reversal does not change the reduction.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

long long reduce(const int *a, int n) {
  long long result = 0;
  for (int i = 0; i < n; i++) result += a[i] > 7;
  return result;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  long long before = reduce(a, n);
  for (int i = 0; i < n / 2; i++) {
    int front = a[i];
    a[i] = a[n - 1 - i];
    a[n - 1 - i] = front;
  }
  assert(reduce(a, n) == before);
}
