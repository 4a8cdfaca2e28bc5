// A congruence and a linear equation, both modulo 2^32.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned coins = 0, spent = 0, saved = 0;
  while (__VERIFIER_nondet_int()) {
    coins += 4;
    if (__VERIFIER_nondet_int()) spent += 4;
    else saved += 4;
  }
  assert(coins == spent + saved && saved % 4 == 0);
}
