/* gcc's builtins that count and move bits. They have no loops, so that a proof sees one term for each. */

#define FOUR_BITS(term, x, n) (term(x, n) + term(x, n + 1) + term(x, n + 2) + term(x, n + 3))

#define SIXTEEN_BITS(term, x, n) \
  (FOUR_BITS(term, x, n) + FOUR_BITS(term, x, n + 4) + FOUR_BITS(term, x, n + 8) + FOUR_BITS(term, x, n + 12))

#define SUM_OVER_BITS(term, x) (SIXTEEN_BITS(term, x, 0) + SIXTEEN_BITS(term, x, 16))

#define BIT_IS_SET(x, n) (x >> (n) & 1)

#define NONE_FROM_BIT(x, n) (x < 1u << (n))

#define NONE_UP_TO_BIT(x, n) (x % (2ULL << (n)) == 0)

int __builtin_popcount(unsigned x) { return SUM_OVER_BITS(BIT_IS_SET, x); }

int __builtin_popcountll(unsigned long long x) { return __builtin_popcount(x >> 32) + __builtin_popcount(x); }

int __builtin_popcountl(unsigned long x) { return __builtin_popcountll(x); }

int __builtin_parity(unsigned x) { return __builtin_popcount(x) % 2; }

int __builtin_parityll(unsigned long long x) { return __builtin_popcountll(x) % 2; }

int __builtin_parityl(unsigned long x) { return __builtin_parityll(x); }

/* The result for 0 is undefined. The machine gives some number, so a proof covers each. */
static int count_for_zero(void) {
  __builtin_unreachable();
  return __diffy_unspecified(-INT_MAX - 1, INT_MAX);
}

int __builtin_clz(unsigned x) { return x ? SUM_OVER_BITS(NONE_FROM_BIT, x) : count_for_zero(); }

int __builtin_clzll(unsigned long long x) {
  return !x ? count_for_zero() : x >> 32 ? __builtin_clz(x >> 32) : 32 + __builtin_clz(x);
}

int __builtin_clzl(unsigned long x) { return sizeof x == 8 ? __builtin_clzll(x) : __builtin_clz(x); }

int __builtin_ctz(unsigned x) { return x ? SUM_OVER_BITS(NONE_UP_TO_BIT, x) : count_for_zero(); }

int __builtin_ctzll(unsigned long long x) {
  return !x ? count_for_zero() : (unsigned)x ? __builtin_ctz(x) : 32 + __builtin_ctz(x >> 32);
}

int __builtin_ctzl(unsigned long x) { return __builtin_ctzll(x); }

int __builtin_ffs(int x) { return x ? __builtin_ctz(x) + 1 : 0; }

int __builtin_ffsll(long long x) { return x ? __builtin_ctzll(x) + 1 : 0; }

int __builtin_ffsl(long x) { return __builtin_ffsll(x); }

unsigned short __builtin_bswap16(unsigned short x) { return x % 256 * 256 + x / 256; }

unsigned __builtin_bswap32(unsigned x) { return __builtin_bswap16(x) * 0x10000u + __builtin_bswap16(x >> 16); }

__UINT64_TYPE__ __builtin_bswap64(__UINT64_TYPE__ x) {
  return __builtin_bswap32(x) * 0x100000000ULL + __builtin_bswap32(x >> 32);
}
