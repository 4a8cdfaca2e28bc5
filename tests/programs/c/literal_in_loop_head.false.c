// A compound literal in a loop's head is one object in all iterations.
extern void reach_error(void);

int main(void) {
  int *p = 0, *q = 0;
  for (int i = 0; i < 3; i++, q = p, p = &(int){i})
    if (i == 2 && p == q) reach_error();
}
