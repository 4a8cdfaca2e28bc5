int main(void) {
  int mask = -1;
  while (mask < 0) mask = (mask << 1) + 1; /* under gcc it stays -1 */
  return 0;
}
