#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
int main(void) {
  char line[4];
  int x;
  srand(time(NULL));
  if (rand() % 10 == 3 && getchar() == 'y' && scanf("%d", &x) == 1 && fgets(line, sizeof line, stdin))
    assert(x != 42 || line[0] != 'z');
}
