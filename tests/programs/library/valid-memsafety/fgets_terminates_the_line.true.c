#include <stdio.h>
#include <string.h>
int main(void) {
  char line[80];
  return fgets(line, sizeof line, stdin) && strlen(line) > 3;
}
