// A parameter written with a variable length is an array, not a scalar.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int size;

int total(int a[size]) {
  int sum = 0;
  for (int i = 0; i < size; i++) sum += a[i];
  return sum;
}

int main(void) {
  size = __VERIFIER_nondet_int();
  if (size <= 0) return 0;
  int a[size];
  for (int i = 0; i < size; i++) a[i] = 1;
  if (total(a) != size) reach_error();
}
