// Clearing a bit makes the word smaller.
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned word = __VERIFIER_nondet_uint();
  int bits = 0;
  for (; word; word &= word - 1) bits++;
  return bits;
}
