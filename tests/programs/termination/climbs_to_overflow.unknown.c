// Only an overflow ends the loop: that is neither an end nor an endless run.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  for (int x = __VERIFIER_nondet_int(); x > 0; x++) {}
  return 0;
}
