// The result of strcmp has the right sign.
extern void reach_error(void);

#include <string.h>

int main(void) {
  int less = strcmp("a", "c"), same = strcmp("a", "a");
  if (less >= 0 || same) reach_error();
}
