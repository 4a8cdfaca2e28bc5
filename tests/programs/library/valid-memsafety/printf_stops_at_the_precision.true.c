#include <stdio.h>
int main(void) {
  char word[2] = {'o', 'k'};
  int numbers[2] = {1, 2};
  printf("%.2s %.*s\n", word, 1, word);
  fwrite(numbers, sizeof *numbers, 2, stdout);
}
