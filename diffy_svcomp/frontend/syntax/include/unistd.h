#include <parts/null.h>
#include <parts/size.h>
#include <parts/ssize.h>
extern void _exit(int);
extern ssize_t read(int, void *, size_t);
extern ssize_t write(int, const void *, size_t);
