// A negative int is huge once it is compared with an unsigned.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x < 0 && x > 5u) reach_error();
}
