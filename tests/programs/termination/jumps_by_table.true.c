// Each jump is forward only because of how the table was filled.
int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int jump[n];
  for (int i = 0; i < n; i++) jump[i] = i + 1;
  for (int at = 0; at < n;) at += jump[at];
}
