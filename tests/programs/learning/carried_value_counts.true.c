// While one value is carried along, the array has another one twice.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int v = __VERIFIER_nondet_int(), before = 0, after = 0;
  for (int i = 0; i < n; i++)
    if (a[i] == v) before++;
  int carried = a[0];
  for (int i = 1; i < n; i++) {
    if (a[i] < carried) a[i - 1] = a[i];
    else a[i - 1] = carried, carried = a[i];
  }
  a[n - 1] = carried;
  for (int i = 0; i < n; i++)
    if (a[i] == v) after++;
  assert(before == after);
}
