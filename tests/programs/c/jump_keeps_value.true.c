// A variable lives as long as its block, so a jump over its declaration leaves the value that it has.
extern void reach_error(void);

int main(void) {
  int second = 0;
again:
  if (second) goto use;
  int x = 5;
  second = 1;
  goto again;
use:
  if (x != 5) reach_error();
}
