// realloc keeps the contents.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

#include <stdlib.h>

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n <= 0 || n > 1000000) return 0;
  int *a = malloc(n * sizeof(int));
  for (int i = 0; i < n; i++) a[i] = i;
  int *b = realloc(a, 2 * n * sizeof(int));
  for (int i = 0; i < n; i++)
    if (b[i] != i) reach_error();
}
