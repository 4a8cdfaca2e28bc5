// An unsigned counter ends its loop by wrapping round to 0.
int __VERIFIER_nondet_int(void);

int main(void) {
  for (unsigned id = __VERIFIER_nondet_int(); id != 0; id++)
    if (__VERIFIER_nondet_int()) break;
}
