// The position doubles.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int heap[n];
  for (int k = 0; k < n; k++) heap[k] = __VERIFIER_nondet_int();
  for (int start = n / 2 - 1; start >= 0; start--) {
    int at = start;
    for (;;) {
      int child = 2 * at + 1;
      if (child >= n) break;
      if (child + 1 < n && heap[child + 1] > heap[child]) child++;
      if (heap[at] >= heap[child]) break;
      int t = heap[at];
      heap[at] = heap[child];
      heap[child] = t;
      at = child;
    }
  }
  return 0;
}
