// One input, which no sample has, stalls the second loop.
int __VERIFIER_nondet_int(void);

int main(void) {
  int step = __VERIFIER_nondet_int();
  for (int i = 0; i < 10; i++) step -= 1000 + i;
  for (int left = 100; left > 0 && step >= 0;) left -= step;
}
