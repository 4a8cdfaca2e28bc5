// While the flag is set, the triangle seen so far mirrors the other.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), m[12][12], symmetric = 1;
  if (n < 1 || n > 12) return 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) m[i][j] = __VERIFIER_nondet_int();
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      if (m[i][j] != m[j][i]) symmetric = 0;
  if (!symmetric) return 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) assert(m[i][j] == m[j][i]);
}
