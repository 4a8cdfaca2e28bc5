// What is left of either half is copied by a loop of its own.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static void sort(int *a, int *buffer, int from, int to) {
  if (to - from < 2) return;
  int middle = from + (to - from) / 2;
  sort(a, buffer, from, middle);
  sort(a, buffer, middle, to);
  int i = from, j = middle, next = from;
  while (i < middle && j < to) buffer[next++] = a[i] <= a[j] ? a[i++] : a[j++];
  while (i < middle) buffer[next++] = a[i++];
  while (j < to) buffer[next++] = a[j++];
  for (int k = from; k < to; k++) a[k] = buffer[k];
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int buffer[n];
  sort(a, buffer, 0, n);
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
  return 0;
}
