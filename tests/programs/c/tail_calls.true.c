// Tail calls are loops, so there is no limit on their depth.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

void fill(int *a, int i, int n) {
  if (i >= n) return;
  a[i] = i;
  fill(a, i + 1, n);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n <= 0) return 0;
  int a[n];
  fill(a, 0, n);
  for (int i = 0; i < n; i++)
    if (a[i] != i) reach_error();
}
