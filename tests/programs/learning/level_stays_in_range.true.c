// The bound on the level is near one of the numbers in the program.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int level = 50;
  for (int i = 0; i < n; i++) {
    if (a[i] > 0 && level < 90) level += 10;
    else if (a[i] < 0 && level >= 7) level -= 7;
    a[i] = level;
  }
  for (int i = 0; i < n; i++) assert(a[i] >= 0 && a[i] < 200);
}
