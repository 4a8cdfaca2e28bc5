// The block is laid out in rows whose length only the other branch measures. The access is valid.
extern int __VERIFIER_nondet_int(void);
#include <stdlib.h>

int main(void) {
  int n = 2, *block = 0;
  void *memory = malloc(32);
  if (__VERIFIER_nondet_int()) {
    int (*rows)[n] = memory;
    rows[1][1] = 0;
  }
  block = memory;
  *block = 1;
  free(memory);
}
