// A quotient is nearer to zero, from either side.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int number = __VERIFIER_nondet_int(), digits = 0;
  do {
    number /= 10;
    digits++;
  } while (number != 0);
  return digits;
}
