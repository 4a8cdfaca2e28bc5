// Calls in tail position are loops, so the sum has a closed form.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

void fill(int *a, int i, int n) {
  if (i < n) {
    a[i] = i;
    fill(a, i + 1, n);
  }
}

int sum(int *a, int i, int n, int total) { return i == n ? total : sum(a, i + 1, n, total + a[i]); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int a[n];
  fill(a, 0, n);
  if (2 * sum(a, 0, n, 0) != n * (n - 1)) reach_error();
}
