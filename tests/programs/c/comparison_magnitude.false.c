// Nothing else about the result of strcmp is specified.
extern void reach_error(void);

#include <string.h>

int main(void) {
  char s[] = "a";
  if (strcmp(s, "c") != -1) reach_error();
}
