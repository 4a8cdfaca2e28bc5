// Division is exact beyond the precision of a double, and truncates, whoever folds it.
extern void reach_error(void);

extern long long __VERIFIER_nondet_longlong(void);

int main(void) {
  long long x = __VERIFIER_nondet_longlong();
  if (9223372036854775807LL / 3 != 3074457345618258602LL) reach_error();
  if (x == 9223372036854775807LL && x / 3 != 3074457345618258602LL) reach_error();
  if (x == -7 && x / 2 != -3) reach_error();
}
