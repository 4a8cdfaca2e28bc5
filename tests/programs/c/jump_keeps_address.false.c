// A declaration that is reached again in the same block makes no new variable.
extern void reach_error(void);

int main(void) {
  int *p = 0;
  {
  again:;
    int x;
    if (p == &x) reach_error();
    if (p) return 0;
    p = &x;
    goto again;
  }
}
