// Adding and subtracting modulo 2^32 cancel.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned x = __VERIFIER_nondet_int(), y = x + 4000000000u;
  if (y + 294967296u != x) reach_error();
}
