/* It does not terminate: once the bounds are neighbours, the midpoint is the lower one. */
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int low = 0;
  int high = __VERIFIER_nondet_int();
  int wanted = __VERIFIER_nondet_int();

  while (low < high) {
    int middle = low + (high - low) / 2;
    if (middle < wanted) low = middle;
    else high = middle;
  }
  return 0;
}
