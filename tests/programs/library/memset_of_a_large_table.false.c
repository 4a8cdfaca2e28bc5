extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);
extern void *memset(void *, int, unsigned);

int main(void) {
  static int seen[1000000];
  memset(seen, 0, sizeof seen);
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  if (x < 0 || x >= 1000000 || y < 0 || y >= 1000000) return 0;
  seen[x] = 1;
  if (seen[y] && x + y == 31416) reach_error();
}
