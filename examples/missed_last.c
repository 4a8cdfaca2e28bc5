/* Unsafe: the search for the largest mark stops one cell early. */
extern void abort(void);
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int N = __VERIFIER_nondet_int();
  if (N < 1 || N > 100000) abort();

  int mark[N];
  for (int i = 0; i < N; i++) {
    mark[i] = __VERIFIER_nondet_int();
    if (mark[i] < 0 || mark[i] > 1) abort();
  }

  int best = mark[0];
  for (int i = 1; i < N - 1; i++)
    if (mark[i] > best) best = mark[i];

  for (int i = 0; i < N; i++)
    if (mark[i] > best) reach_error();
  return 0;
}
