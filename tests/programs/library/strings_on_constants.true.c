#include <assert.h>
#include <string.h>
#include <stdlib.h>
int main(void) {
  char text[16] = "ab";
  strncat(strcat(text, ",c"), ",,dxyz", 3);
  assert(strcmp(text, "ab,c,,d") == 0 && strstr(text, "c,") == text + 3 && strrchr(text, ',') == text + 5);
  char *copy = strdup(text);
  assert(strtok(copy, ",") == copy && *strtok(NULL, ",") == 'c' && *strtok(NULL, ",") == 'd' && !strtok(NULL, ","));
  free(copy);
}
