#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern char __VERIFIER_nondet_char(void);
extern const unsigned short **__ctype_b_loc(void);
#define isdigit(c) ((*__ctype_b_loc())[(int)((c))] & (unsigned short int)2048)
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1) return 0;
  char text[n];
  for (int i = 0; i < n; i++) {
    text[i] = __VERIFIER_nondet_char();
    if (!isdigit(text[i])) text[i] = '0';
  }
  for (int i = 0; i < n; i++) assert(text[i] >= '0' && text[i] <= '9');
}
