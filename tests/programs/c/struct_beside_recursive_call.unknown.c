// The struct may be copied before or after the call that changes it.
extern void reach_error(void);

struct box { int value; } shared;
int bump(int n) { return n ? shared.value++, bump(n - 1) + 1 : 0; }
int second(int first, struct box box) { return box.value; }

int main(void) {
  if (second(bump(1), shared) != 1) reach_error();
}
