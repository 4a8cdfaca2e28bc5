#include <stdio.h>
extern int __VERIFIER_nondet_int(void);
void reach_error(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1) return 0;
  int a[n];
  for (int i = 0; i < n; i++) { a[i] = 2 * i; printf("a[%d] = %d, half %f\n", i, a[i], a[i] / 2.0); }
  for (int i = 0; i < n; i++) { puts("checking"); if (a[i] != 2 * i) reach_error(); }
  return 0;
}
