// The last digit starts again whenever the one before it falls.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int hours = __VERIFIER_nondet_int(), minutes = __VERIFIER_nondet_int(), seconds = __VERIFIER_nondet_int();
  while (hours >= 0) {
    if (seconds > 0) seconds--;
    else if (minutes > 0) { minutes--; seconds = __VERIFIER_nondet_int(); }
    else { hours--; minutes = __VERIFIER_nondet_int(); }
  }
  return 0;
}
