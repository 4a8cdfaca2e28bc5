// A step that overlooked the write through p would prove this: no small size shows it.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

void spoil(int *p) { *p = 1; }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n <= 0) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = 0;
  for (int i = 0; i < n; i++)
    if (i == 300) spoil(a + i - 1);
  for (int i = 0; i < n; i++)
    if (a[i] != 0) reach_error();
}
