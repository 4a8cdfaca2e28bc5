#include <assert.h>
#include <stdlib.h>
struct entry { int key, value; };
static int by_key(const void *p, const void *q) { return ((struct entry *)p)->key - ((struct entry *)q)->key; }
int main(void) {
  struct entry entries[] = {{1, 10}, {1, 20}};
  qsort(entries, 2, sizeof *entries, by_key);
  assert(entries[0].value == 10);
}
