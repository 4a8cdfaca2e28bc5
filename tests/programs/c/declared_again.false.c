// A declaration that is reached again makes its object uninitialised, also if a pointer to it is kept.
extern void reach_error(void);

int *kept;

int main(void) {
  int round = 0;
  {
  again:;
    int x;
    kept = &x;
    if (round && x != 5) reach_error();
    x = 5;
    if (!round++) goto again;
  }
}
