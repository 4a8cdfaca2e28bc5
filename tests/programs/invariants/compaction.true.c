// Two indices, one of which depends on the data.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int a[n], kept[n], count = 0;
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < n; i++)
    if (a[i] % 3 == 0) kept[count++] = a[i];
  assert(count <= n);
  for (int i = 0; i < count; i++) assert(kept[i] % 3 == 0);
}
