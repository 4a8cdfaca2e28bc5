// Two values feed each other, so the inner induction needs a strengthening of its own.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  for (int i = 0; i < n; i++) {
    int before = 0, now = 0;
    for (int j = 0; j < n; j++) {
      int next = 2 * now - before + 2;
      before = now;
      now = next;
    }
    assert(now == n * n + n);
  }
}
