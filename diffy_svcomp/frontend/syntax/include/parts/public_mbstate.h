#include <parts/mbstate.h>
typedef __mbstate_t mbstate_t;
