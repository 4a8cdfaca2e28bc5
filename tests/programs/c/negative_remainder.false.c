// The counterexample needs a remainder below zero.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  if (__VERIFIER_nondet_int() % 5 == -4) reach_error();
}
