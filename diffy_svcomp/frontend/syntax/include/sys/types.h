#include <parts/signed.h>
#include <parts/size.h>
#include <parts/ssize.h>
#include <parts/time.h>
typedef unsigned short ushort;
typedef unsigned int uint;
typedef unsigned long ulong;
