#include <assert.h>
#include <stdio.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
  char text[12];
  assert(snprintf(text, sizeof text, "%d", __VERIFIER_nondet_int()) < sizeof text);
}
