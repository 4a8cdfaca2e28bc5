// The cells seen so far end at the start of a row.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), w = __VERIFIER_nondet_int();
  if (n < 1 || n > 40 || w < 1 || w > 40) return 0;
  int a[n * w];
  for (int i = 0; i < n * w; i++) a[i] = __VERIFIER_nondet_int();
  int best = a[0];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++)
      if (a[i * w + j] > best) best = a[i * w + j];
  for (int i = 0; i < n * w; i++) assert(a[i] <= best);
}
