#include <assert.h>
#include <stdio.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1) {
    fprintf(stderr, "%d is too small\n", n);
    return 0;
  }
  int a[n];
  const char *name = n > 9 ? "long" : "short";
  for (int i = 0; i < n; i++) {
    a[i] = i;
    printf("%s[%d] = %d, %f", name, i, a[i], 0.5);
    putchar('\n');
    fflush(stdout);
  }
  for (int i = 0; i < n; i++) assert(a[i] == i);
}
