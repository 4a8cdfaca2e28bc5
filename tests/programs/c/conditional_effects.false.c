// Each arm of ?: keeps its guard when it has effects.
extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);

int calls;
int count(int value) { calls += value; return value; }

int main(void) {
  int chosen = __VERIFIER_nondet_int() ? count(1) : count(2);
  if (chosen == 2 && calls == 2) reach_error();
}
