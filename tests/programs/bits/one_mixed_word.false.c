#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned x = __VERIFIER_nondet_uint();
  x ^= x << 13;
  x ^= x >> 17;
  x ^= x << 5;
  assert(x != 0x1badb002u);
}
