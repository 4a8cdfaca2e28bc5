/* The functions of math.h that need no rounding. The verifier keeps a number as its bit pattern. */

static unsigned long long double_bits(double x) {
  union { double number; unsigned long long bits; } both = {x};
  return both.bits;
}

static int double_is_negative(double x) { return double_bits(x) >= 0x8000000000000000; }

static int double_is_signalling(double x) { return x != x && double_bits(fabs(x)) < 0x7ff8000000000000; }

double fabs(double x) { return double_is_negative(x) ? -x : x; }

double copysign(double x, double y) { return double_is_negative(x) == double_is_negative(y) ? x : -x; }

int __signbit(double x) { return double_is_negative(x) ? any_but_zero() : 0; }

int __isnan(double x) { return x != x; }

int __isinf(double x) { return (x == __builtin_inf()) - (x == -__builtin_inf()); }

int __finite(double x) { return x > -__builtin_inf() && x < __builtin_inf(); }

/* The values of FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL and FP_NORMAL. */
int __fpclassify(double x) {
  return x != x ? 0 : __isinf(x) ? 1 : x == 0 ? 2 : fabs(x) < __DBL_MIN__ ? 3 : 4;
}

/* Which of two equal numbers is the result matters for the sign of zero. */
static double double_extreme(double x, double y, int first_wins) {
  if (x != x || y != y) {
    if ((double_is_signalling(x) || double_is_signalling(y)) && __diffy_unspecified(0, 1)) return x + y;
    if (x == x || y == y) return x == x ? x : y;
  } else if (x != 0 || y != 0) {
    return first_wins ? x : y;
  }
  return __diffy_unspecified(0, 1) ? x : y;
}

double fmin(double x, double y) { return double_extreme(x, y, x < y); }

double fmax(double x, double y) { return double_extreme(x, y, x > y); }

static unsigned float_bits(float x) {
  union { float number; unsigned bits; } both = {x};
  return both.bits;
}

static int float_is_negative(float x) { return float_bits(x) >= 0x80000000; }

static int float_is_signalling(float x) { return x != x && float_bits(fabsf(x)) < 0x7fc00000; }

float fabsf(float x) { return float_is_negative(x) ? -x : x; }

float copysignf(float x, float y) { return float_is_negative(x) == float_is_negative(y) ? x : -x; }

int __signbitf(float x) { return float_is_negative(x) ? any_but_zero() : 0; }

int __isnanf(float x) { return x != x; }

int __isinff(float x) { return (x == __builtin_inff()) - (x == -__builtin_inff()); }

int __finitef(float x) { return x > -__builtin_inff() && x < __builtin_inff(); }

/* The values of FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL and FP_NORMAL. */
int __fpclassifyf(float x) {
  return x != x ? 0 : __isinff(x) ? 1 : x == 0 ? 2 : fabsf(x) < __FLT_MIN__ ? 3 : 4;
}

/* Which of two equal numbers is the result matters for the sign of zero. */
static float float_extreme(float x, float y, int first_wins) {
  if (x != x || y != y) {
    if ((float_is_signalling(x) || float_is_signalling(y)) && __diffy_unspecified(0, 1)) return x + y;
    if (x == x || y == y) return x == x ? x : y;
  } else if (x != 0 || y != 0) {
    return first_wins ? x : y;
  }
  return __diffy_unspecified(0, 1) ? x : y;
}

float fminf(float x, float y) { return float_extreme(x, y, x < y); }

float fmaxf(float x, float y) { return float_extreme(x, y, x > y); }

static int any_but_zero(void) {
  int value = __diffy_unspecified(-INT_MAX - 1, INT_MAX);
  return value ? value : 1;
}

/* From 2^52 on, every number is whole. */
double trunc(double x) { return x != x ? x + x : fabs(x) < 0x1p52 ? copysign((long long)x, x) : x; }

double floor(double x) {
  double whole = trunc(x);
  return whole > x ? whole - 1 : whole;
}

double ceil(double x) {
  double whole = trunc(x);
  return whole < x ? whole + 1 : whole;
}

double round(double x) {
  double whole = trunc(x);
  return fabs(x - whole) >= 0.5 ? whole + copysign(1, x) : whole;
}

float truncf(float x) { return trunc(x); }

float floorf(float x) { return floor(x); }

float ceilf(float x) { return ceil(x); }

float roundf(float x) { return round(x); }

/* gcc's builtins of these names take any floating type. Widening a float changes none of their results. */

int isnan(double x) { return x != x; }

int isinf_sign(double x) { return __isinf(x); }

int isfinite(double x) { return __finite(x); }

int signbit(double x) { return __signbit(x); }

int isunordered(double x, double y) { return x != x || y != y; }

int islessgreater(double x, double y) { return x < y || x > y; }

int isless(double x, double y) { return x < y; }

int islessequal(double x, double y) { return x <= y; }

int isgreater(double x, double y) { return x > y; }

int isgreaterequal(double x, double y) { return x >= y; }
