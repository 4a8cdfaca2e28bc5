#include <parts/null.h>
#include <parts/size.h>
#include <parts/wchar.h>
typedef __PTRDIFF_TYPE__ ptrdiff_t;
#ifdef __LP64__
typedef struct { long long __integer; long double __fraction; } max_align_t;
#else
typedef struct { long long __integer; long double __fraction; _Alignas(16) char __widest[16]; } max_align_t;
#endif
#define offsetof(type, member) __builtin_offsetof(type, member)
