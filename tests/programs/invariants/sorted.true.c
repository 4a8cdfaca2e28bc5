// A pass without an exchange shows that the array is sorted.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], changed;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  do {
    changed = 0;
    for (int i = 1; i < n; i++)
      if (a[i] < a[i - 1]) {
        int smaller = a[i];
        a[i] = a[i - 1];
        a[i - 1] = smaller;
        changed = 1;
      }
  } while (changed);
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
}
