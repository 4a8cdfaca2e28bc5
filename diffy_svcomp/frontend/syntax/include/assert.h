#ifndef _ASSERT_H
#define _ASSERT_H 1
#define static_assert _Static_assert
extern void __assert_fail(const char *, const char *, unsigned int, const char *);
#endif
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) ((condition) ? (void)0 : __assert_fail("", "", 0, ""))
#endif
