// Constants divide as variables do, and exactly.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x == -7 && (x / 2 != -7 / 2 || -7 / 2 != -3)) reach_error();
  if (9223372036854775807 / 3 != 3074457345618258602) reach_error();
}
