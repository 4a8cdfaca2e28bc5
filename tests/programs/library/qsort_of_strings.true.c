#include <assert.h>
#include <stdlib.h>
#include <string.h>
static int by_text(const void *p, const void *q) { return strcmp(*(char *const *)p, *(char *const *)q); }
int main(void) {
  char *words[] = {"b", "a"};
  qsort(words, 2, sizeof *words, by_text);
  assert(*words[0] == 'a');
}
