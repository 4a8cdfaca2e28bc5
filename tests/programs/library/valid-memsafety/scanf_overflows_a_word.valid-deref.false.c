#include <stdio.h>
int main(void) {
  char word[3];
  scanf("%3s", word);
}
