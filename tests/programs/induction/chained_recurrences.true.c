// Each round of strengthening reaches one loop further back.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  long long gap[n], square[n];
  gap[0] = 1;
  square[0] = 0;
  for (int i = 1; i < n; i++) gap[i] = gap[i - 1] + 2;
  for (int i = 1; i < n; i++) square[i] = square[i - 1] + gap[i - 1];
  for (int i = 0; i < n; i++) assert(square[i] == (long long)i * i);
}
