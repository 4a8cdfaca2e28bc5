extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

int main(void) {
  int a[4], b[4];
  for (int i = 0; i < 4; i++) {
    a[i] = __VERIFIER_nondet_int() & 3;
    b[i] = __VERIFIER_nondet_int() & 3;
  }
  if (a[b[0]] == 0 && b[a[0]] == 0 && a[0] != 0) reach_error();
  return 0;
}
