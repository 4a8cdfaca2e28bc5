// The loop changes the array without naming it.
extern void reach_error(void);

int main(void) {
  int a[20] = {0};
  for (int *p = a; p < a + 20; p++) *p = 1;
  if (a[19] != 0) reach_error();
}
