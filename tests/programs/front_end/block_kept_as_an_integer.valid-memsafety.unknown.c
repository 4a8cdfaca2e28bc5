#include <stdint.h>
#include <stdlib.h>
int main(void) {
  int *cells = malloc(8);
  uintptr_t address = (uintptr_t)cells;
  cells = NULL;
  free((void *)address);
  return 0;
}
