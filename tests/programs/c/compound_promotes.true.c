// Both sides of /= are promoted to int before the division.
extern void reach_error(void);

int main(void) {
  unsigned char c = 200;
  short divisor = -4;
  c /= divisor;
  if (c != 206) reach_error();
}
