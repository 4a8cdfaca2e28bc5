/* Safe: the first N odd numbers add up to N * N, whatever N is. */
extern void abort(void);
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int N = __VERIFIER_nondet_int();
  if (N < 1 || N > 40000) abort();

  int odd[N];
  int sum = 0;
  for (int i = 0; i < N; i++) odd[i] = 2 * i + 1;
  for (int i = 0; i < N; i++) sum += odd[i];

  if (sum != N * N) reach_error();
  return 0;
}
