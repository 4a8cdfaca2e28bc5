/* The text that printf's formats stand for.

   Each `put_` function writes at position `at` of a buffer with `room` bytes, as far as it fits before a
   terminator, and returns the position after all of it. `formats.py` calls them directly for a literal format. */

#define LEFT 1

#define PLUS 2

#define SPACE 4

#define ALTERNATE 8

#define ZEROS 16

static size_t put_char(char *to, size_t room, size_t at, int c) {
  if (at + 1 < room) to[at] = c;
  return at + 1;
}

static size_t put_copies(char *to, size_t room, size_t at, int c, size_t count) {
  if (room)
    for (size_t i = 0; i < count; i++) put_char(to, room, at + i, c);
  return at + count;
}

/* The spaces on one side of a field. A negative width, from `*`, stands for the flag `-`. */
static size_t put_margin(char *to, size_t room, size_t at, size_t length, int flags, int width, int is_after) {
  size_t field = width < 0 ? -(size_t)width : width;
  int is_left = (flags & LEFT) || width < 0;
  return field > length && is_left == is_after ? put_copies(to, room, at, ' ', field - length) : at;
}

static size_t put_padded_char(char *to, size_t room, size_t at, int c, int flags, int width) {
  at = put_char(to, room, put_margin(to, room, at, 1, flags, width, 0), c);
  return put_margin(to, room, at, 1, flags, width, 1);
}

static size_t put_string(char *to, size_t room, size_t at, const char *s, int flags, int width, int precision) {
  size_t length = precision < 0 ? strlen(s) : strnlen(s, precision);
  at = put_margin(to, room, at, length, flags, width, 0);
  if (room) {
    __diffy_disjoint(to, at + length < room ? at + length + 1 : room, s, length);
    for (size_t i = 0; i < length; i++) put_char(to, room, at + i, s[i]);
  }
  return put_margin(to, room, at + length, length, flags, width, 1);
}

#define REACHED(x, low, step) \
  ((x >= low) + (x >= low * step) + (x >= low * step * step) + (x >= low * step * step * step))

/* Without a loop, so that a proof knows the length of the text from the range of the number. */
static size_t digits_in(unsigned long long x, int base) {
  if (base == 10)
    return REACHED(x, 1ULL, 10) + REACHED(x, 10000ULL, 10) + REACHED(x, 100000000ULL, 10)
         + REACHED(x, 1000000000000ULL, 10) + REACHED(x, 10000000000000000ULL, 10);
  if (base == 16)
    return REACHED(x, 1ULL, 16) + REACHED(x, 0x10000ULL, 16) + REACHED(x, 0x100000000ULL, 16)
         + REACHED(x, 0x1000000000000ULL, 16);
  return REACHED(x, 1ULL, 8) + REACHED(x, 0x1000ULL, 8) + REACHED(x, 0x1000000ULL, 8) + REACHED(x, 0x1000000000ULL, 8)
       + REACHED(x, 0x1000000000000ULL, 8) + (x >= 0x1000000000000000) + (x >= 0x8000000000000000);
}

/* `letter` is the conversion's. `sign` is a character or 0. */
static size_t put_number(char *to, size_t room, size_t at, unsigned long long magnitude, int sign, int letter,
                         int flags, int width, int precision) {
  int base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
  int has_prefix = base == 16 && (flags & ALTERNATE) && magnitude;
  size_t digits = digits_in(magnitude, base), zeros = 0;
  if (precision < 0) digits += magnitude == 0;
  else if (precision > digits) zeros = precision - digits;
  if (base == 8 && (flags & ALTERNATE) && !zeros && (magnitude || !digits)) zeros = 1;
  size_t length = (sign != 0) + 2 * has_prefix + zeros + digits;
  if ((flags & ZEROS) && !(flags & LEFT) && precision < 0 && width > 0 && width > length) {
    zeros += width - length;
    length = width;
  }
  at = put_margin(to, room, at, length, flags, width, 0);
  if (sign) at = put_char(to, room, at, sign);
  if (has_prefix) at = put_char(to, room, put_char(to, room, at, '0'), letter);
  if (zeros) at = put_copies(to, room, at, '0', zeros);
  if (room)
    for (size_t i = digits; i > 0; i--) {
      int digit = magnitude % base;
      put_char(to, room, at + i - 1, digit < 10 ? '0' + digit : (letter == 'X' ? 'A' : 'a') + digit - 10);
      magnitude /= base;
    }
  return put_margin(to, room, at + digits, length, flags, width, 1);
}

static size_t put_signed(char *to, size_t room, size_t at, long long x, int flags, int width, int precision) {
  int sign = x < 0 ? '-' : flags & PLUS ? '+' : flags & SPACE ? ' ' : 0;
  return put_number(to, room, at, x < 0 ? -(unsigned long long)x : x, sign, 'd', flags, width, precision);
}

static int terminated(char *to, size_t room, size_t at) {
  if (room) to[at < room ? at : room - 1] = 0;
  return at > INT_MAX ? -1 : at;
}

/* The digits at a position of a format, which moves past them. */
static int number_in_format(const char *format, size_t *i) {
  int number = 0;
  for (; IS_DIGIT(format[*i]); ++*i) {
    if (number > 9999999) __diffy_unsupported("a huge number in a format");
    number = 10 * number + format[*i] - '0';
  }
  return number;
}

/* The size of the integer that the length modifier at a position names, or 0 if there is none. It moves past it. */
static int size_in_format(const char *format, size_t *i) {
  char letter = format[*i];
  if (letter != 'h' && letter != 'l' && letter != 'j' && FOLDED(letter) != 'z' && letter != 't') return 0;
  int is_doubled = (letter == 'h' || letter == 'l') && format[*i + 1] == letter;
  *i += 1 + is_doubled;
  return letter == 'h' ? 2 - is_doubled : letter == 'j' || is_doubled ? 8 : sizeof(long);
}

/* Unless the text is `wanted`, the arguments are only passed over. */
static size_t formatted(char *to, size_t room, const char *format, va_list list, int wanted) {
  size_t at = 0;
  for (size_t i = 0; format[i]; i++) {
    if (format[i] != '%' || format[++i] == '%') {
      at = put_char(to, room, at, format[i]);
      continue;
    }
    int flags = 0, precision = -1;
    for (;; i++) {
      char c = format[i];
      int flag = c == '-' ? LEFT : c == '+' ? PLUS : c == ' ' ? SPACE : c == '#' ? ALTERNATE : c == '0' ? ZEROS : 0;
      if (!flag) break;
      flags |= flag;
    }
    int width = format[i] == '*' ? (i++, __builtin_va_arg(list, int)) : number_in_format(format, &i);
    if (format[i] == '.')
      precision = format[++i] == '*' ? (i++, __builtin_va_arg(list, int)) : number_in_format(format, &i);
    int size = size_in_format(format, &i);
    char letter = format[i];
    if (letter == 'd' || letter == 'i') {
      long long x = size == 8 ? __builtin_va_arg(list, long long) : __builtin_va_arg(list, int);
      if (wanted) at = put_signed(to, room, at, size == 1 ? (char)x : size == 2 ? (short)x : x, flags, width, precision);
    } else if (letter == 'u' || letter == 'o' || letter == 'x' || letter == 'X') {
      unsigned long long x = size == 8 ? __builtin_va_arg(list, unsigned long long) : __builtin_va_arg(list, unsigned);
      if (size == 1 || size == 2) x = size == 1 ? (unsigned char)x : (unsigned short)x;
      if (wanted) at = put_number(to, room, at, x, 0, letter, flags, width, precision);
    } else if (letter == 'c' && !size) {
      at = put_padded_char(to, room, at, __builtin_va_arg(list, int), flags, width);
    } else if (letter == 's' && !size) {
      const char *s = __builtin_va_arg(list, const char *);
      if (wanted) at = put_string(to, room, at, s, flags, width, precision);
      else touch_string(s, precision);
    } else if (letter == 'n' && wanted) {
      if (size == 1) *__builtin_va_arg(list, char *) = at;
      else if (size == 2) *__builtin_va_arg(list, short *) = at;
      else if (size == 8) *__builtin_va_arg(list, long long *) = at;
      else *__builtin_va_arg(list, int *) = at;
    } else if (letter == 'p' && !wanted) {
      __builtin_va_arg(list, void *);
    } else if ((FOLDED(letter) == 'a' || IN(FOLDED(letter), 'e', 'g')) && !wanted) {
      __builtin_va_arg(list, double);
    } else {
      __diffy_unsupported("a conversion in a format other than %d %i %u %o %x %X %c %s");
    }
  }
  return at;
}

int vsnprintf(char *to, size_t room, const char *format, va_list list) {
  return terminated(to, room, formatted(to, room, format, list, 1));
}

int vsprintf(char *to, const char *format, va_list list) { return vsnprintf(to, SIZE_MAX, format, list); }

int snprintf(char *to, size_t room, const char *format, ...) { WITH_LIST(format, vsnprintf(to, room, format, list)); }

int sprintf(char *to, const char *format, ...) { WITH_LIST(format, vsprintf(to, format, list)); }
