#include <assert.h>
#include <stdlib.h>
extern char __VERIFIER_nondet_char(void);
int main(void) {
  char text[] = {__VERIFIER_nondet_char(), __VERIFIER_nondet_char(), 0};
  assert(atoi(text) != 73);
}
