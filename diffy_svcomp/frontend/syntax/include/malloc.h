#include <parts/allocation.h>
#include <stddef.h>
#include <stdio.h>
