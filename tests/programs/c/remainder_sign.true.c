// A remainder has the sign of the dividend.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x < 0 && x % 3 > 0) reach_error();
}
