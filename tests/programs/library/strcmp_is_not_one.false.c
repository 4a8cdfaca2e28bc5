#include <assert.h>
#include <string.h>
int main(void) { assert(strcmp("c", "a") == 1); }
