#include <assert.h>
#include <stdio.h>
int main(void) { assert(puts("text") != EOF); }
