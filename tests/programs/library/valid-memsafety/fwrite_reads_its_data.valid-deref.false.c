#include <stdio.h>
int main(void) {
  int numbers[2] = {1, 2};
  fwrite(numbers, sizeof *numbers, 3, stdout);
}
