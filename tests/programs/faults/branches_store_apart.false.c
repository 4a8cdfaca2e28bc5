// The two branches store different values in one cell, and both count.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), a[500];
  if (n < 1 || n > 500) return 0;
  for (int i = 0; i < n; i++)
    if (i == 417) a[i] = 2;
    else a[i] = 1;
  for (int i = 0; i < n; i++) assert(a[i] == 1);
}
