// What a store makes true of a matrix is a candidate.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), w = __VERIFIER_nondet_int();
  if (n < 1 || n > 40 || w < 1 || w > 40) return 0;
  int m[40][40];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++) m[i][j] = __VERIFIER_nondet_int();
  int t[40][40], u[40][40];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++) t[j][i] = m[i][j];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++) u[i][j] = t[j][i];
  int top = m[0][0];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++)
      if (u[i][j] > top) top = u[i][j];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < w; j++) assert(m[i][j] <= top);
}
