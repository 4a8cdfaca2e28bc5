// The runs to learn from are of a smaller array.
#include <assert.h>

int __VERIFIER_nondet_int(void);

static void swap(int *x, int *y) {
  int t = *x;
  *x = *y;
  *y = t;
}

int main(void) {
  int a[1000];
  for (int i = 0; i < 1000; i++) a[i] = __VERIFIER_nondet_int();
  for (int end = 999; end > 0; end--) {
    int top = 0;
    for (int j = 1; j <= end; j++)
      if (a[j] > a[top]) top = j;
    swap(&a[top], &a[end]);
  }
  for (int i = 0; i < 999; i++) assert(a[i] <= a[i + 1]);
}
