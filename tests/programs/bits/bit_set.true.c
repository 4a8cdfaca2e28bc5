#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  if (n == 0 || n > 4000) return 0;
  int score[n];
  unsigned char passed[500] = {0};
  for (unsigned i = 0; i < n; i++) {
    score[i] = __VERIFIER_nondet_int();
    if (score[i] >= 50) passed[i / 8] |= 1 << i % 8;
  }
  for (unsigned i = 0; i < n; i++) assert(((passed[i / 8] & 1 << i % 8) != 0) == (score[i] >= 50));
}
