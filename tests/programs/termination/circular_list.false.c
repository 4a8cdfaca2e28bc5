// The last link leads back to the first, so the walk meets no end mark.
int main(void) {
  int next[5];
  for (int i = 0; i < 5; i++) next[i] = (i + 1) % 5;
  int at = 0;
  while (at != -1) at = next[at];
}
