// The bound on the fifth row is too high where it is the last.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 60);
  long long rows[n];
  for (int i = 0; i < n; i++) {
    long long x = 0;
    for (int j = 0; j < n; j++) x = 2 * x + 3;
    rows[i] = x;
  }
  for (int i = 0; i < n; i++) assert(rows[i] >= 3 * n && (i < 4 || rows[i] > 100));
}
