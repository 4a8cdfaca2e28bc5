#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
static int ascending(const void *p, const void *q) {
  int x = *(const int *)p, y = *(const int *)q;
  return (x > y) - (x < y);
}
int main(void) {
  int a[3] = {1, 7, 9}, key = __VERIFIER_nondet_int();
  int *found = bsearch(&key, a, 3, sizeof *a, ascending);
  assert(found ? *found == key : key != 7);
}
