// The two bytes after the first int are kept too.
extern void reach_error(void);
#include <stdlib.h>

int main(void) {
  int *cells = calloc(1, 6);
  cells = realloc(cells, 8);
  if ((cells[1] & 0xffff) != 0) reach_error();
}
