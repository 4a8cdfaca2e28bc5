#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

static unsigned reversed(unsigned word) {
  unsigned result = 0;
  for (int bit = 0; bit < 32; bit++, word >>= 1) result = result << 1 | (word & 1);
  return result;
}

int main(void) {
  unsigned word = __VERIFIER_nondet_uint();
  assert(reversed(reversed(word)) == word);
}
