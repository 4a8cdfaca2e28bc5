// The index wraps around, and the count falls as another rises.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned head = __VERIFIER_nondet_int(), fill = __VERIFIER_nondet_int();
  if (head >= 64 || fill > 64) return 0;
  int slot[64], out[64];
  for (int i = 0; i < 64; i++) slot[i] = __VERIFIER_nondet_int();
  unsigned first = head, got = 0;
  for (; fill > 0; fill--, head = (head + 1) % 64) out[got++] = slot[head];
  for (unsigned i = 0; i < got; i++) assert(out[i] == slot[(first + i) % 64]);
}
