// The divisor stays 256: narrowed first, it would be zero.
extern void reach_error(void);

int main(void) {
  unsigned char c = 200;
  c /= 256;
  if (c == 0) reach_error();
}
