// The inner pre-condition is a fact about every cell.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 30);
  int digits[n];
  for (int i = 0; i < n; i++) {
    digits[i] = __VERIFIER_nondet_int();
    __VERIFIER_assume(digits[i] >= 2 && digits[i] <= 9);
  }
  for (int i = 0; i < n; i++) {
    long long value = 0;
    for (int j = 0; j < n; j++) value = 3 * value + digits[j];
    assert(value >= 2 * n);
  }
}
