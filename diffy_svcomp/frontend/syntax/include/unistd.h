#include <sys/types.h>
extern void _exit(int);
extern ssize_t read(int, void *, size_t);
extern ssize_t write(int, const void *, size_t);
