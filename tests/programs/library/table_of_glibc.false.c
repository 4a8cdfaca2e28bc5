#include <assert.h>
extern char __VERIFIER_nondet_char(void);
extern const unsigned short **__ctype_b_loc(void);
int main(void) {
  char c = __VERIFIER_nondet_char();
  if ((*__ctype_b_loc())[(int)c] & (unsigned short)4096) assert(c != 'F');
}
