// The second evaluation overwrites the only pointer to the first block.
#include <stdlib.h>

int main(void) {
  int round = 0, **cell;
again:
  cell = &(int *){malloc(4)};
  if (!round++) goto again;
  free(*cell);
}
