// Memory from malloc is not known to be zero.
extern void reach_error(void);

extern void *malloc(unsigned);

int main(void) {
  int *p = malloc(2 * sizeof(int));
  if (p[1] == 7) reach_error();
}
