// A variable whose initialiser is jumped over may hold anything.
extern void reach_error(void);

int main(void) {
  goto use;
  int x = 0;
use:
  if (x == 7) reach_error();
}
