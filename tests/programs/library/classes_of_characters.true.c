#include <assert.h>
#include <ctype.h>
extern char __VERIFIER_nondet_char(void);
int main(void) {
  unsigned char c = __VERIFIER_nondet_char();
  assert(!islower(toupper(c)));
  assert(!isalnum(c) == !(isalpha(c) || isdigit(c)));
}
