// The inner loop counts down.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 30);
  for (int i = 0; i < n; i++) {
    long long value = 0;
    for (int j = n; j > 0; j--) value = 3 * value + 2;
    assert(value >= 2 * n);
  }
}
