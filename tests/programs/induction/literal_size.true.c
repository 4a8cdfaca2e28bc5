// The literal is generalised to a parameter.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  static int from[500000], to[500000];
  for (int i = 0; i < 500000; i++) from[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < 500000; i++) to[i] = from[i];
  for (int i = 0; i < 500000; i++) assert(to[i] == from[i]);
}
