/* stdlib.h and inttypes.h, but for allocation and leaving the program. */

int abs(int x) { return x < 0 ? -x : x; }

long labs(long x) { return x < 0 ? -x : x; }

long long llabs(long long x) { return x < 0 ? -x : x; }

__INTMAX_TYPE__ imaxabs(__INTMAX_TYPE__ x) { return x < 0 ? -x : x; }

typedef struct { int quot, rem; } div_t;

typedef struct { long quot, rem; } ldiv_t;

typedef struct { long long quot, rem; } lldiv_t;

div_t div(int x, int y) { return (div_t){x / y, x % y}; }

ldiv_t ldiv(long x, long y) { return (ldiv_t){x / y, x % y}; }

lldiv_t lldiv(long long x, long long y) { return (lldiv_t){x / y, x % y}; }

void *aligned_alloc(size_t alignment, size_t size) {
  if (!alignment || alignment & (alignment - 1)) __diffy_unsupported("aligned_alloc with an invalid alignment");
  void *block = __builtin_malloc(size);
  if (alignment > 16 && (size_t)block % alignment) __diffy_unsupported("aligned_alloc beyond malloc's alignment");
  return block;
}

/* At least the base if it is no digit. */
static int digit_value(char c, int base) {
  return IS_DIGIT(c) ? c - '0' : base > 10 && IS_LETTER(c) ? FOLDED(c) - 'a' + 10 : 36;
}

/* The result as bits of a type with this greatest value. */
static unsigned long long parsed(const char *s, char **end, int base, unsigned long long greatest, int is_signed) {
  if (base < 0 || base == 1 || base > 36) {
    __diffy_errno = EINVAL;
    return 0;
  }
  size_t i = 0;
  char c = s[0];
  while (IS_SPACE(c)) c = s[++i];
  int is_negative = c == '-';
  if (is_negative || c == '+') i++;
  if ((base == 0 || base == 2) && s[i] == '0' && FOLDED(s[i + 1]) == 'b' && IN(s[i + 2], '0', '1'))
    __diffy_unsupported("the prefix 0b, which only some versions of strtol read");
  if ((base == 0 || base == 16) && s[i] == '0' && FOLDED(s[i + 1]) == 'x' && digit_value(s[i + 2], 16) < 16) {
    i += 2;
    base = 16;
  }
  if (base == 0) base = s[i] == '0' ? 8 : 10;
  unsigned long long limit = greatest + (is_signed && is_negative), value = 0;
  size_t first = i;
  int overflows = 0;
  for (int digit = digit_value(s[i], base); digit < base; digit = digit_value(s[++i], base)) {
    if (value > (limit - digit) / base) overflows = 1;
    else value = value * base + digit;
  }
  if (end) *end = (char *)s + (i > first ? i : 0);
  if (overflows) {
    __diffy_errno = ERANGE;
    return is_signed && is_negative ? -limit : limit;
  }
  return is_negative ? -value : value;
}

long strtol(const char *s, char **end, int base) { return parsed(s, end, base, __LONG_MAX__, 1); }

long long strtoll(const char *s, char **end, int base) { return parsed(s, end, base, __LONG_LONG_MAX__, 1); }

unsigned long strtoul(const char *s, char **end, int base) { return parsed(s, end, base, -1UL, 0); }

unsigned long long strtoull(const char *s, char **end, int base) { return parsed(s, end, base, -1ULL, 0); }

__INTMAX_TYPE__ strtoimax(const char *s, char **end, int base) { return strtoll(s, end, base); }

__UINTMAX_TYPE__ strtoumax(const char *s, char **end, int base) { return strtoull(s, end, base); }

int atoi(const char *s) { return strtol(s, NULL, 10); }

long atol(const char *s) { return strtol(s, NULL, 10); }

long long atoll(const char *s) { return strtoll(s, NULL, 10); }

/* A library may compare any two elements, and leave equal ones in any order. So this compares one arbitrary
   pair, which stands for all as the comparison has no effects, and inserts each element anywhere among its equals. */
void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count < 2) return;
  char *cells = base;
  size_t one = __diffy_unspecified(0, SIZE_MAX / 2), other = __diffy_unspecified(0, SIZE_MAX / 2);
  if (one < count && other < count && one != other) compare(cells + one * size, cells + other * size);
  void *spare = __builtin_alloca(size);
  for (size_t i = 1; i < count; i++)
    for (size_t j = i; j > 0; j--) {
      int passes_equals = __diffy_unspecified(0, 1);
      if (compare(cells + (j - 1) * size, cells + j * size) <= -passes_equals) break;
      __builtin_memcpy(spare, cells + j * size, size);
      __builtin_memcpy(cells + j * size, cells + (j - 1) * size, size);
      __builtin_memcpy(cells + (j - 1) * size, spare, size);
    }
  /* Two elements became neighbours when one stopped at the other or passed it. So whatever the comparison,
     no run ends here, and a proof need not find out that the loops above sort. */
  for (size_t i = 1; i < count; i++) {
    int forwards = compare(cells + (i - 1) * size, cells + i * size);
    int backwards = compare(cells + i * size, cells + (i - 1) * size);
    if (forwards > 0 && backwards < 0) __builtin_trap();
  }
}

/* Wherever a search probes, it ends at an equal element, or between a lesser and a greater one. This can end at
   each such place, which also covers an array that is not sorted. */
void *bsearch(const void *key, const void *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  const char *cells = base;
  size_t i = __diffy_unspecified(0, SIZE_MAX / 2);
  if (i < count && compare(key, cells + i * size) == 0) return (void *)(cells + i * size);
  if (i > count || (i > 0 && compare(key, cells + (i - 1) * size) <= 0)) i = 0;
  while (i < count && compare(key, cells + i * size) > 0) i++;
  return i < count && compare(key, cells + i * size) == 0 ? (void *)(cells + i * size) : NULL;
}
