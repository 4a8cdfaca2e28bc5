// Under ILP32, long and pointers have 32 bits.
extern void reach_error(void);

int main(void) {
  unsigned long x = 4294967295ul;
  if (x + 1 != 0 || sizeof(void *) != 4) reach_error();
}
