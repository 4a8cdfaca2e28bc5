/* The types and constants that the library uses, and the functions that the lowering knows. */

typedef __SIZE_TYPE__ size_t;

typedef __builtin_va_list va_list;

typedef char FILE;

#define NULL ((void *)0)

#define EOF (-1)

#define INT_MAX __INT_MAX__

#define SIZE_MAX __SIZE_MAX__

#define EINVAL 22

#define ERANGE 34

/* An input of the program, which a harness repeats. The bounds are constants. */
extern long long __diffy_input(long long low, long long high);

/* A choice that the C standard leaves to the library. The bounds are constants. */
extern long long __diffy_unspecified(long long low, long long high);

/* No run is followed past it. */
extern void __diffy_unsupported(const char *construct);

/* Undefined if the two regions overlap. */
extern void __diffy_disjoint(const void *first, size_t first_size, const void *second, size_t second_size);

extern int __diffy_valid(const void *start, size_t size, int for_writing);

/* Whether an invalid access violates the property. It is a constant. */
extern int __diffy_checks_memory(void);

/* Whether this is known to point into a string literal that has no %n. */
extern int __diffy_only_prints(const char *format);

int __diffy_errno;

int *__errno_location(void) { return &__diffy_errno; }

FILE __diffy_input_stream;

FILE __diffy_output_stream;

FILE __diffy_error_stream;

FILE *stdin = &__diffy_input_stream;

FILE *stdout = &__diffy_output_stream;

FILE *stderr = &__diffy_error_stream;
