#include <sys/types.h>
extern time_t time(time_t *);
extern clock_t clock(void);
