// A flag says whether the value has been kept already.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int kept[n], m = 0;
  for (int i = 0; i < n; i++) {
    int seen = 0;
    for (int j = 0; j < m; j++)
      if (kept[j] == a[i]) seen = 1;
    if (!seen) kept[m++] = a[i];
  }
  for (int i = 0; i < m; i++)
    for (int j = 0; j < i; j++) assert(kept[i] != kept[j]);
}
