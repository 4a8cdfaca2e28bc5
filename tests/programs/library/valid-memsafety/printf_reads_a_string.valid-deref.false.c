#include <stdio.h>
int main(void) {
  char word[2] = {'n', 'o'};
  printf("%s\n", word);
}
