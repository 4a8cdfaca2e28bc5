// Each round of calls consumes a token.
extern int __VERIFIER_nondet_int(void);

static int tokens;
static int sum(void);

static int factor(void) {
  if (tokens <= 0) return 0;
  tokens--;
  return __VERIFIER_nondet_int() ? sum() : 1;
}

static int sum(void) {
  int value = factor();
  while (tokens > 0 && __VERIFIER_nondet_int()) {
    tokens--;
    value ^= factor();
  }
  return value;
}

int main(void) {
  tokens = __VERIFIER_nondet_int();
  return sum();
}
