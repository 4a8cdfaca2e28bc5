// A value is appended only after a search has missed it.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int members[n], count = 0;
  for (int round = 0; round < n; round++) {
    int value = __VERIFIER_nondet_int(), at = 0;
    while (at < count && members[at] != value) at++;
    if (at == count) members[count++] = value;
  }
  for (int i = 0; i < count; i++)
    for (int j = i + 1; j < count; j++) assert(members[i] != members[j]);
}
