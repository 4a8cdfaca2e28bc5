// A break in the middle skips the rest of the body, which a loop tested at its end would run.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int before = 0, after = 0;
  while (1) {
    if (++before == 40) break;
    after++;
    if (__VERIFIER_nondet_int()) break;
  }
  assert(before == after);
}
