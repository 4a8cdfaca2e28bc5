// The counter wraps around.
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned total = 0;
  for (unsigned i = __VERIFIER_nondet_uint(); i >= 0; i--) total += i;
  return total;
}
