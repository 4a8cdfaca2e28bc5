// The counter never gets to a bound above 255.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0 || n > 1000) return 0;
  for (unsigned char i = 0; i < n; i++) {}
  return 0;
}
