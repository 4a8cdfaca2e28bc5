// Each iteration fills a tile of three cells.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int rgb[3 * n];
  for (int i = 0; i < n; i++) {
    rgb[3 * i] = 255;
    rgb[3 * i + 1] = 128;
    rgb[3 * i + 2] = i;
  }
  for (int i = 0; i < 3 * n; i++) assert(rgb[i] >= 0);
}
