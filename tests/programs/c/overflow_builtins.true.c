extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int a = __VERIFIER_nondet_int(), sum = __VERIFIER_nondet_int();
  long long exact = (long long)a + sum;
  _Bool overflows = __builtin_add_overflow(a, sum, &sum);
  if (overflows != (exact != sum)) reach_error();
  unsigned char small;
  if (!__builtin_sub_overflow(0, 1, &small) || small != 255) reach_error();
  return 0;
}
