#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
int main(void) {
  const char *text = " -0x1fz";
  char *end;
  assert(strtol(text, &end, 0) == -31 && end == text + 6 && errno == 0);
  assert(strtoll("99999999999999999999", NULL, 10) == LLONG_MAX && errno == ERANGE);
  assert(div(atoi("-7"), 2).rem == -1);
}
