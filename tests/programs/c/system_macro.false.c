// A macro that the C library defines selects the group that gcc takes.
extern void reach_error(void);

#include <limits.h>

int main(void) {
#if __WORDSIZE == 32
  reach_error();
#endif
}
