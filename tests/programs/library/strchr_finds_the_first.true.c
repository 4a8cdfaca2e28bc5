#include <assert.h>
#include <string.h>
extern int __VERIFIER_nondet_int(void);
extern char __VERIFIER_nondet_char(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  char s[n];
  for (int i = 0; i < n; i++) s[i] = __VERIFIER_nondet_char();
  s[n - 1] = 0;
  char *found = strchr(s, 'x');
  if (found)
    for (int i = 0; s + i < found; i++) assert(s[i] != 'x');
}
