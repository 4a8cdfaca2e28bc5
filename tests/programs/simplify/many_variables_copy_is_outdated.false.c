/* With over 100 variables, a branch is simplified apart from those that it does not mention, such as `next`. */
extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);
#define TEN(f, p) f(p##0) f(p##1) f(p##2) f(p##3) f(p##4) f(p##5) f(p##6) f(p##7) f(p##8) f(p##9)
#define ALL(f) TEN(f, a) TEN(f, b) TEN(f, c) TEN(f, d) TEN(f, e) TEN(f, g) TEN(f, h) TEN(f, i) TEN(f, j) TEN(f, k) TEN(f, l)
#define READ(v) int v = __VERIFIER_nondet_int();
#define USE(v) if (v == 77) return 0;
int main(void) {
  ALL(READ)
  int x = __VERIFIER_nondet_int();
  if (x < 0 || x > 100000) return 0;
  int next = x + 1;
  if (3 * x == 190203) x = 0;
  ALL(USE)
  if (next != x + 1) reach_error();
  return 0;
}
