#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], b[n], high[n];
  for (int i = 0; i < n; i++) {
    a[i] = __VERIFIER_nondet_int();
    b[i] = __VERIFIER_nondet_int();
    high[i] = a[i] ^ ((a[i] ^ b[i]) & -(a[i] < b[i]));
  }
  for (int i = 0; i < n; i++) assert(high[i] >= a[i] && high[i] >= b[i]);
}
