/* Calls each function of the model, renamed to our_NAME, and glibc's own, on the same seeded arguments. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OURS(name) ({ extern __typeof__(name) our_##name; our_##name; })
#define CHECK(condition) ((condition) || (printf("line %d: %s [%s] [%s]\n", __LINE__, #condition, a, b), exit(1), 0))
#define SAME(name, ...) CHECK(OURS(name)(__VA_ARGS__) == (name)(__VA_ARGS__))
#define SIGN(x) (((x) > 0) - ((x) < 0))
#define SAME_SIGN(name, ...) ({ int ours = OURS(name)(__VA_ARGS__); CHECK(SIGN(ours) == SIGN(name(__VA_ARGS__))); })
#define ONE_OF(...) ({ __typeof__((__VA_ARGS__)) all[] = {__VA_ARGS__}; all[below(sizeof all / sizeof *all)]; })

static char a[128], b[128];
static int is_unsupported;

static unsigned long long next(void) {
  static unsigned long long state = 1;
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return state;
}
static unsigned below(unsigned count) { return (next() >> 20) % count; }
static long long number(void) { return below(8) ? (long long)next() >> below(64) : ONE_OF(0, 1, LLONG_MIN, INT_MIN, 9LL); }
static void fill(char *s, const char *alphabet, int longest) {
  int length = below(longest + 1);
  for (int i = 0; i < length; i++) s[i] = alphabet[below(strlen(alphabet))];
  s[length] = 0;
}

long long __diffy_unspecified(long long low, long long high) {
  return below(2) && high > low + 20 ? low + below(5) : low + next() % ((unsigned long long)high - low + 1);
}
long long __diffy_input(long long low, long long high) { abort(); }
void __diffy_unsupported(const char *construct) { is_unsupported = 1; }
void __diffy_disjoint(const char *p, size_t m, const char *q, size_t n) { CHECK(!m || !n || p + m <= q || q + n <= p); }
int __diffy_checks_memory(void) { return 1; }
int __diffy_only_prints(const char *format) { return 0; }
int __diffy_valid(const void *start, size_t size, int for_writing) { return 1; }

static void characters(void) {
  extern int our___diffy_digit_bit(int), our___diffy_class(int, int);
  for (int c = -128; c < 256; c++) {
    SAME(isalnum, c), SAME(isalpha, c), SAME(isblank, c), SAME(iscntrl, c), SAME(isgraph, c), SAME(islower, c);
    SAME(isprint, c), SAME(ispunct, c), SAME(isspace, c), SAME(isupper, c), SAME(isxdigit, c), SAME(isascii, c);
    SAME(tolower, c), SAME(toupper, c), SAME(toascii, c), SAME_SIGN(isdigit, c);
    CHECK(our___diffy_digit_bit(c) == isdigit(c));
    for (int mask = 1; mask < 0x10000; mask *= 2) CHECK(our___diffy_class(c, mask) == ((*__ctype_b_loc())[c] & mask));
    CHECK((*OURS(__ctype_b_loc)())[c] == (*__ctype_b_loc())[c]);
    CHECK((*OURS(__ctype_tolower_loc)())[c] == (*__ctype_tolower_loc())[c]);
    CHECK((*OURS(__ctype_toupper_loc)())[c] == (*__ctype_toupper_loc())[c]);
  }
  for (int code = -1; code < 200; code++) CHECK(strlen(strerror(code)) < 64 && isprint(*strerror(code)));
}

/* Both write to a copy of `a`, and the results are compared as offsets. */
#define WRITES(name, ...) ({ \
  char ours[128], theirs[128]; memcpy(ours, a, 128); memcpy(theirs, a, 128); \
  CHECK(OURS(name)(ours, __VA_ARGS__) - ours == name(theirs, __VA_ARGS__) - theirs); \
  CHECK(!memcmp(ours, theirs, 128)); })
#define OFFSET(pointer, base) ((pointer) ? (pointer) - (base) : -1)

static void strings(void) {
  fill(a, "abA,\xe9", 7), fill(b, "abA,\xe9", 3);
  size_t n = below(9);
  int c = ONE_OF('a', ',', 0, 0xe9, -23, 'a' + 256);
  SAME(strlen, a), SAME(strnlen, a, n), SAME(strchr, a, c), SAME(strrchr, a, c), SAME(memchr, a, c, n);
  SAME(strstr, a, b), SAME(strspn, a, b), SAME(strcspn, a, b), SAME(strpbrk, a, b);
  SAME_SIGN(strcmp, a, b), SAME_SIGN(strncmp, a, b, n), SAME_SIGN(strcoll, a, b);
  SAME_SIGN(strcasecmp, a, b), SAME_SIGN(strncasecmp, a, b, n);
  WRITES(strcpy, b), WRITES(stpcpy, b), WRITES(strncpy, b, n), WRITES(strcat, b), WRITES(strncat, b, n);
  char ours[128], theirs[128], *copy = OURS(strdup)(a), *part = OURS(strndup)(a, n);
  CHECK(!strcmp(copy, a) && strlen(part) == strnlen(a, n) && !strncmp(part, a, n));
  CHECK(OURS(strxfrm)(ours, a, n) == strlen(a) && (n <= strlen(a) || !strcmp(ours, a)));
  free(copy), free(part);
  strcpy(ours, a), strcpy(theirs, a);
  for (int round = 0; round < 6; round++) {
    char *mine = OURS(strtok)(round ? NULL : ours, b), *other = strtok(round ? NULL : theirs, b);
    CHECK(OFFSET(mine, ours) == OFFSET(other, theirs) && !memcmp(ours, theirs, strlen(a)));
  }
  char *our_rest = strcpy(ours, a), *their_rest = strcpy(theirs, a);
  for (int round = 0; round < 6; round++) {
    char *mine = OURS(strsep)(&our_rest, b), *other = strsep(&their_rest, b);
    CHECK(OFFSET(mine, ours) == OFFSET(other, theirs) && !memcmp(ours, theirs, strlen(a)));
  }
}

#define PARSES(name) ({ \
  char *ours = NULL, *theirs = NULL; errno = *OURS(__errno_location)() = is_unsupported = 0; \
  CHECK(OURS(name)(a, &ours, base) == name(a, &theirs, base) || is_unsupported); \
  CHECK((ours == theirs && errno == *OURS(__errno_location)()) || is_unsupported); })

static void numbers(void) {
  int base = ONE_OF(0, 10, 10, 16, 8, 2, 36, 1, 37, -1);
  fill(a, " \t-+00x", 3), fill(b, ONE_OF((char *)"0123456789", (char *)"019afXz", (char *)"01b"), 22);
  if (below(3) == 0)
    sprintf(b, base == 16 ? "%llx" : "%llu", ONE_OF(1ULL << 31, 1ULL << 32, 1ULL << 63, 0ULL) + below(3) - 1);
  strcat(a, b);
  PARSES(strtol), PARSES(strtoll), PARSES(strtoul), PARSES(strtoull), PARSES(strtoimax), PARSES(strtoumax);
  SAME(atoi, a), SAME(atol, a), SAME(atoll, a);
  long long x = number() | 1, y = number() | 2;
  SAME(abs, x), SAME(labs, x), SAME(llabs, x), SAME(imaxabs, x);
  CHECK(OURS(div)(x, y).quot == div(x, y).quot && OURS(ldiv)(x, y).rem == ldiv(x, y).rem);
  CHECK(OURS(lldiv)(x, y).quot == lldiv(x, y).quot);
}

static int by_tens(const void *p, const void *q) { return *(short *)p / 10 - *(short *)q / 10; }
static int by_value(const void *p, const void *q) { return *(short *)p - *(short *)q; }

static void sorting(void) {
  short ours[9], theirs[9], key = below(50);
  size_t count = below(10);
  for (size_t i = 0; i < count; i++) ours[i] = theirs[i] = below(50);
  OURS(qsort)(ours, count, sizeof *ours, by_tens);
  for (size_t i = 1; i < count; i++) CHECK(by_tens(ours + i - 1, ours + i) <= 0);
  short *found = OURS(bsearch)(&key, ours, count, sizeof *ours, by_tens);
  CHECK(found ? !by_tens(found, &key) : !bsearch(&key, ours, count, sizeof *ours, by_tens));
  qsort(ours, count, sizeof *ours, by_value), qsort(theirs, count, sizeof *ours, by_value);
  CHECK(!memcmp(ours, theirs, count * sizeof *ours));
}

static void every_order_of_equals(void) {
  char orders[27] = {0}, found[3] = {0};
  for (int round = 0; round < 500; round++) {
    short cells[] = {0, 1, 2};
    OURS(qsort)(cells, 3, sizeof *cells, by_tens);
    orders[9 * cells[0] + 3 * cells[1] + cells[2]] = 1;
    found[(short *)OURS(bsearch)(cells, cells, 3, sizeof *cells, by_tens) - cells] = 1;
  }
  CHECK(orders[5] && orders[7] && orders[11] && orders[15] && orders[19] && orders[21]);
  CHECK(found[0] && found[1] && found[2]);
}

#define FORMATS(...) ({ \
  char ours[128], theirs[128]; memset(ours, 1, 128); memset(theirs, 1, 128); is_unsupported = 0; \
  CHECK(OURS(snprintf)(ours, room, __VA_ARGS__) == snprintf(theirs, room, __VA_ARGS__)); \
  CHECK(!memcmp(ours, theirs, 128)); \
  CHECK(OURS(sprintf)(ours, __VA_ARGS__) == sprintf(theirs, __VA_ARGS__) && !strcmp(ours, theirs)); \
  int count = OURS(printf)(__VA_ARGS__); \
  CHECK((count < 0 || count == strlen(theirs)) && !is_unsupported); })

static void formats(void) {
  char flags[4], letter = ONE_OF('d', 'i', 'u', 'o', 'x', 'X', 'c', 's');
  const char *lengths[] = {"", "hh", "h", "l", "z", "t", "ll", "j"}, *fields[] = {"", "1", "12", ".", ".0", ".5", "9.3"};
  int length = letter == 'c' || letter == 's' ? 0 : below(8), width = below(25) - 12, precision = below(9) - 2;
  int is_starred = below(3) == 0, is_wide = length > (sizeof(long) == 8 ? 2 : 5);
  size_t room = below(20);
  long long x = number();
  fill(flags, letter == 'c' || letter == 's' ? "-" : "-+ #0", 3), fill(b, "ab", 8);
  sprintf(a, "<%%%%%%%s%s%s%c>%%d", flags, is_starred ? "*.*" : fields[below(7)], lengths[length], letter);
  if (letter == 's') is_starred ? FORMATS(a, width, precision, b, 7) : FORMATS(a, b, 7);
  else if (is_wide) is_starred ? FORMATS(a, width, precision, x, 7) : FORMATS(a, x, 7);
  else is_starred ? FORMATS(a, width, precision, (int)x | (letter == 'c'), 7) : FORMATS(a, (int)x | (letter == 'c'), 7);
}

#define SAME_BITS(name, ...) ({ \
  __typeof__(name(__VA_ARGS__)) ours = OURS(name)(__VA_ARGS__), theirs = name(__VA_ARGS__); \
  CHECK(!memcmp(&ours, &theirs, sizeof ours)); })

static double real(void) {
  double x = ONE_OF(0, 0.5, 1.5, 2.5, 0.49999999999999994, 0x1p52 - 0.5, 0x1p63, 1e-310, 1e-40, INFINITY, NAN, 3.0);
  x = below(2) ? x : number() / 8.0;
  return below(2) ? x : -x;
}

static void reals(void) {
  double x = real(), y = real();
  SAME_BITS(fabs, x), SAME_BITS(copysign, x, y), SAME_BITS(fabsf, x), SAME_BITS(copysignf, x, y);
  SAME_BITS(trunc, x), SAME_BITS(floor, x), SAME_BITS(ceil, x), SAME_BITS(round, x);
  SAME_BITS(truncf, x), SAME_BITS(floorf, x), SAME_BITS(ceilf, x), SAME_BITS(roundf, x);
  if (x == x || y == y) SAME(fmin, x, y), SAME(fmax, x, y), SAME(fminf, x, y), SAME(fmaxf, x, y);
  SAME(__fpclassify, x), SAME(__fpclassifyf, x), SAME(__isinf, x), SAME(__isinff, x);
  CHECK(OURS(__isnan)(x) == isnan(x) && OURS(__isnanf)(x) == isnan(x));
  CHECK(OURS(__finite)(x) == isfinite(x) && OURS(__finitef)(x) == isfinite((float)x));
  CHECK(!OURS(__signbit)(x) == !signbit(x) && !OURS(__signbitf)(x) == !signbit(x));
}

static void bits(void) {
  unsigned long long x = (unsigned long long)number() << below(64);
  SAME(__builtin_popcount, x), SAME(__builtin_popcountl, x), SAME(__builtin_popcountll, x);
  SAME(__builtin_parity, x), SAME(__builtin_parityl, x), SAME(__builtin_parityll, x);
  SAME(__builtin_ffs, x), SAME(__builtin_ffsl, x), SAME(__builtin_ffsll, x);
  SAME(__builtin_bswap16, x), SAME(__builtin_bswap32, x), SAME(__builtin_bswap64, x);
  if ((unsigned)x) SAME(__builtin_clz, x), SAME(__builtin_ctz, x);
  if ((unsigned long)x) SAME(__builtin_clzl, x), SAME(__builtin_ctzl, x);
  if (x) SAME(__builtin_clzll, x), SAME(__builtin_ctzll, x);
}

static void counts(void) {
  char text[9], small = 0;
  long long wide = -1;
  CHECK(OURS(snprintf)(text, 3, "a%hhn%4d%lln", &small, 1, &wide) == 5 && small == 1 && wide == 5);
}

int main(void) {
  characters(), counts(), every_order_of_equals();
  for (int round = 0; round < 20000; round++) strings(), numbers(), sorting(), formats(), reals(), bits();
  return 0;
}
