// A pointer that walks from one row into the next must not be lost.
extern void reach_error(void);

int main(void) {
  int m[2][2] = {0}, *p = &m[0][0];
  p[2] = 1;
  if (m[1][0]) reach_error();
}
