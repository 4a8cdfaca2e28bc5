// The flag is lowered one cell too late.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int limit = __VERIFIER_nondet_int(), a[n], marked = 0, open = 1, found = 0;
  __VERIFIER_assume(limit > 0);
  for (int i = 0; i < n; i++) {
    a[i] = 1;
    if (open && i % 3 == 0) {
      a[i] = 0;
      marked++;
    }
    if (marked > limit) open = 0;
  }
  for (int i = 0; i < n; i++) found += a[i] == 0;
  assert(found <= limit);
}
