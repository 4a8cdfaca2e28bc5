#include <assert.h>
#include <stdio.h>
#include <string.h>
int main(void) {
  char text[8];
  assert(snprintf(text, sizeof text, "%03d|%-3s|%x", -5, "a", 255) == 10);
  assert(strcmp(text, "-05|a  ") == 0);
}
