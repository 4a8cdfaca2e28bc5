// A nest of depth three: the peel of the inner induction has a loop again.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 20);
  for (int i = 0; i < n; i++) {
    long long outer = 0;
    for (int j = 0; j < n; j++) {
      long long inner = 0;
      for (int k = 0; k < n; k++) inner = 2 * inner + 1;
      assert(inner >= n);
      outer = 2 * outer + 2;
    }
    assert(outer >= 2 * n);
  }
}
