// Each new row is reached through the cell that was stored last, so no search of all memory is needed.
extern int __VERIFIER_nondet_int(void);
#include <stdlib.h>

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int **rows = malloc(n * sizeof *rows);
  for (int i = 0; i < n; i++) rows[i] = malloc(sizeof(int));
  for (int i = 0; i < n; i++) *rows[i] = i;
  exit(0);
}
