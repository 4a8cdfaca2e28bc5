// One value in one late cell of a large array.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  static int a[200000];
  for (int i = 0; i < 200000; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < 200000; i++) assert(i != 123456 || a[i] - 5 != 98760);
}
