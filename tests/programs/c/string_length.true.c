// A string of any length, and a copy of it.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

#include <string.h>

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n <= 0) return 0;
  char s[n], t[n];
  for (int i = 0; i < n - 1; i++) s[i] = 'a';
  s[n - 1] = 0;
  if (strlen(s) != n - 1) reach_error();
  strcpy(t, s);
  if (t[n - 1] != 0) reach_error();
}
