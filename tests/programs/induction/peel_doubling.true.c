// Each row doubles a value, which has no closed form. The last row is a peel, and is proved by an induction of its own.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 60);
  for (int i = 0; i < n; i++) {
    long long moves = 0;
    for (int j = 0; j < n; j++) moves = 2 * moves + 1;
    assert(moves >= n);
  }
}
