// Our limits.h lacks this macro, so the group that gcc takes is not known.
extern void reach_error(void);

#include <limits.h>

int main(void) {
#if __WORDSIZE == 32
  reach_error();
#endif
}
