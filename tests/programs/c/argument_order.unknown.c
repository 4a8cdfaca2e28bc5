// Whether the error is reached depends on the compiler.
extern void reach_error(void);

int ticks;
int tick(void) { return ++ticks; }
int first(int a, int b) { return a; }

int main(void) {
  if (first(tick(), tick()) == 1) reach_error();
}
