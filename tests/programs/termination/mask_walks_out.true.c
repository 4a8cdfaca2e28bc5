// The bit leaves the word after 32 shifts.
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned word = __VERIFIER_nondet_uint(), set = 0;
  for (unsigned mask = 1; mask != 0; mask <<= 1)
    if (word & mask) set++;
  return set;
}
