// The strings differ only in their last chars.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

#include <string.h>

int main(void) {
  char s[4] = "abc";
  s[2] = __VERIFIER_nondet_int();
  if (strcmp(s, "abc") > 0) reach_error();
}
