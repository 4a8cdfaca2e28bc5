#include <assert.h>
#include <ctype.h>
int main(void) { assert(isdigit('7') == 1); }
