// The member that the first block had no room for is not zero.
extern void reach_error(void);
#include <stdlib.h>

struct pair { int first, second; };

int main(void) {
  struct pair *pair = calloc(1, sizeof(int));
  pair = realloc(pair, sizeof *pair);
  if (pair->second != 0) reach_error();
}
