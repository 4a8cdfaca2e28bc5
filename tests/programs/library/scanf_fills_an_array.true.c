#include <assert.h>
#include <stdio.h>
int main(void) {
  int n;
  if (scanf("%d", &n) != 1 || n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++)
    if (scanf("%d", &a[i]) != 1 || a[i] < 0) return 0;
  for (int i = 0; i < n; i++) assert(a[i] >= 0);
}
