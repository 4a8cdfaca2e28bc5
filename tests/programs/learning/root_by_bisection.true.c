// What a test shows of the middle holds of the end that it becomes.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int(), low = 0, high = 1001;
  if (x < 0 || x >= 1000000) return 0;
  while (high - low > 1) {
    int middle = (low + high) / 2;
    if (middle * middle <= x) low = middle;
    else high = middle;
  }
  assert(low * low <= x && x < (low + 1) * (low + 1));
}
