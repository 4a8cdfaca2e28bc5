#include <assert.h>
#include <stdio.h>
int main(void) {
  int count = 0;
  printf("%3d:%Zn", 7, &count);
  assert(count == 4);
}
