// A counter that resets is added to one array and taken from the other.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], b[n], ticket = 1;
  for (int i = 0; i < n; i++) a[i] = b[i] = 0;
  do {
    int at = __VERIFIER_nondet_int();
    __VERIFIER_assume(at >= 0 && at < n);
    a[at] += ticket;
    b[at] -= ticket;
    if (ticket == 50) ticket = 0;
    ticket++;
  } while (__VERIFIER_nondet_int());
  long long total = 0;
  for (int i = 0; i < n; i++) total += a[i] + b[i];
  assert(total == 0);
}
