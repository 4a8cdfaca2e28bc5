// Only a zero ends each loop.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  char first[50], second[50], both[100];
  for (int i = 0; i < 49; i++) first[i] = __VERIFIER_nondet_int(), second[i] = __VERIFIER_nondet_int();
  first[49] = second[49] = 0;
  int m = 0, n = 0, length = 0;
  for (; first[m]; m++) both[m] = first[m];
  for (; second[n]; n++) both[m + n] = second[n];
  both[m + n] = 0;
  while (both[length]) length++;
  assert(length == m + n);
}
