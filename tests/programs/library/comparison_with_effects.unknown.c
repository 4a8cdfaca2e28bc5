#include <assert.h>
#include <stdlib.h>
static int calls;
static int counted(const void *p, const void *q) { return calls++, *(const int *)p - *(const int *)q; }
int main(void) {
  int a[2] = {1, 2};
  qsort(a, 2, sizeof *a, counted);
  assert(calls > 1);
}
