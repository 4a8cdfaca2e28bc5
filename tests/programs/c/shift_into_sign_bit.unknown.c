// gcc defines this shift, so the runs that make it must not be left out of a proof.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  if (x == 1 << 30 && y == x / 7 + 12345 && x << 1 < 0) reach_error();
}
