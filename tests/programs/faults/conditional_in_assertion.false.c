// When the temporaries are inlined, the conditional must keep its guard and both its arms.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int same(int x) { return x; }
void check(int condition) { if (!condition) reach_error(); }

int main(void) {
  int x = __VERIFIER_nondet_int();
  check(x != 4321 ? same(x) == x : same(x) < 0);
}
