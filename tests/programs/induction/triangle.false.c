// The last column is visited once more than the assertion allows.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int visits[n];
  for (int i = 0; i < n; i++) visits[i] = 0;
  for (int i = 0; i < n; i++)
    for (int j = i; j < n; j++) visits[j] += 1;
  for (int i = 0; i < n; i++) assert(visits[i] < n || n < 4);
}
