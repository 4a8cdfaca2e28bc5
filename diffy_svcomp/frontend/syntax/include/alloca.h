#include <parts/size.h>
extern void *alloca(size_t);
#define alloca(size) __builtin_alloca(size)
