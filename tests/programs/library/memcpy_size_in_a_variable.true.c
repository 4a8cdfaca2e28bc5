extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);
extern void *malloc(unsigned);
extern void *memcpy(void *, const void *, unsigned);

struct point { int x, y; };

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  unsigned bytes = n * sizeof(struct point);
  struct point *a = malloc(bytes), *b = malloc(bytes);
  for (int i = 0; i < n; i++) {
    a[i].x = i;
    a[i].y = -i;
  }
  memcpy(b, a, bytes);
  for (int i = 0; i < n; i++)
    if (b[i].x + b[i].y != 0) reach_error();
}
