// A binary search by a base and a span, in an array of which only neighbours were compared.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 1; i < n; i++)
    if (a[i - 1] > a[i]) return 0;
  int key = __VERIFIER_nondet_int(), base = 0;
  for (int span = n; span > 0;) {
    int half = span / 2;
    if (a[base + half] < key) base += half + 1, span -= half + 1;
    else span = half;
  }
  for (int i = 0; i < n; i++) assert((a[i] < key) == (i < base));
}
