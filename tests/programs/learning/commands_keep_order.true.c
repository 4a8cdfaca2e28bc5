// Runs have to draw the command codes.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int a[64], n = 0;
  while (__VERIFIER_nondet_int()) {
    int command = __VERIFIER_nondet_int();
    if (command == 101 && n < 64) {
      int x = __VERIFIER_nondet_int(), j = n++;
      for (; j > 0 && a[j - 1] > x; j--) a[j] = a[j - 1];
      a[j] = x;
    } else if (command == 202 && n > 0) n--;
  }
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
}
