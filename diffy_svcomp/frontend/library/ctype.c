/* ctype.h in the "C" locale. A class gives its bit in glibc's table, and not 1. */

#define IN(c, low, high) ((c) >= (low) && (c) <= (high))

#define IS_DIGIT(c) IN(c, '0', '9')

#define IS_LETTER(c) (IN(c, 'A', 'Z') || IN(c, 'a', 'z'))

#define IS_SPACE(c) ((c) == ' ' || IN(c, '\t', '\r'))

/* The table also covers the negative values of char. Outside it the behaviour is undefined. */
#define CLASS(c, bit, holds) if (!IN(c, -128, 255)) __builtin_unreachable(); return (holds) ? bit : 0

int isupper(int c) { CLASS(c, 0x100, IN(c, 'A', 'Z')); }

int islower(int c) { CLASS(c, 0x200, IN(c, 'a', 'z')); }

int isalpha(int c) { CLASS(c, 0x400, IS_LETTER(c)); }

int __diffy_digit_bit(int c) { CLASS(c, 0x800, IS_DIGIT(c)); }

int isxdigit(int c) { CLASS(c, 0x1000, IS_DIGIT(c) || IN(c, 'A', 'F') || IN(c, 'a', 'f')); }

int isspace(int c) { CLASS(c, 0x2000, IS_SPACE(c)); }

int isprint(int c) { CLASS(c, 0x4000, IN(c, ' ', '~')); }

int isgraph(int c) { CLASS(c, 0x8000, IN(c, '!', '~')); }

int isblank(int c) { CLASS(c, 0x1, c == ' ' || c == '\t'); }

int iscntrl(int c) { CLASS(c, 0x2, IN(c, 0, 31) || c == 127); }

int ispunct(int c) { CLASS(c, 0x4, IN(c, '!', '~') && !IS_LETTER(c) && !IS_DIGIT(c)); }

int isalnum(int c) { CLASS(c, 0x8, IS_LETTER(c) || IS_DIGIT(c)); }

/* gcc may compute this one itself, and then gives 1. The macro in ctype.h does not come here. */
int isdigit(int c) {
  int bit = __diffy_unspecified(0, 1) ? 0x800 : 1;
  CLASS(c, bit, IS_DIGIT(c));
}

int isascii(int c) { return IN(c, 0, 127); }

int toascii(int c) { return c & 127; }

int tolower(int c) { return IN(c, 'A', 'Z') ? c + 32 : IN(c, -128, -2) ? c + 256 : c; }

int toupper(int c) { return IN(c, 'a', 'z') ? c - 32 : IN(c, -128, -2) ? c + 256 : c; }

/* glibc's macros, which a preprocessed program has, look into these tables. */

#define SPAN(low, high) [128 + (low) ... 128 + (high)]

static const unsigned short character_classes[384] = {
  SPAN(0, 8) = 0x2, SPAN('\t', '\t') = 0x2003, SPAN('\n', '\r') = 0x2002, SPAN(14, 31) = 0x2, SPAN(' ', ' ') = 0x6001,
  SPAN('!', '/') = 0xc004, SPAN('0', '9') = 0xd808, SPAN(':', '@') = 0xc004,
  SPAN('A', 'F') = 0xd508, SPAN('G', 'Z') = 0xc508, SPAN('[', '`') = 0xc004,
  SPAN('a', 'f') = 0xd608, SPAN('g', 'z') = 0xc608, SPAN('{', '~') = 0xc004, SPAN(127, 127) = 0x2,
};

const unsigned short **__ctype_b_loc(void) {
  static const unsigned short *table = character_classes + 128;
  return &table;
}

/* `syntax/glibc.py` makes this call of a look into that table. */
int __diffy_class(int c, int mask) {
  if (__diffy_checks_memory() && !IN(c, -128, 255)) return character_classes[128LL + c];
  if (mask == 0x100) return isupper(c);
  if (mask == 0x200) return islower(c);
  if (mask == 0x400) return isalpha(c);
  if (mask == 0x800) return __diffy_digit_bit(c);
  if (mask == 0x1000) return isxdigit(c);
  if (mask == 0x2000) return isspace(c);
  if (mask == 0x4000) return isprint(c);
  if (mask == 0x8000) return isgraph(c);
  if (mask == 0x1) return isblank(c);
  if (mask == 0x2) return iscntrl(c);
  if (mask == 0x4) return ispunct(c);
  if (mask == 0x8) return isalnum(c);
  return character_classes[128LL + c] & mask;
}

const int **__ctype_tolower_loc(void) {
  static int cells[384];
  static const int *table = cells + 128;
  for (int i = 0; i < 384; i++) cells[i] = tolower(i - 128);
  return &table;
}

const int **__ctype_toupper_loc(void) {
  static int cells[384];
  static const int *table = cells + 128;
  for (int i = 0; i < 384; i++) cells[i] = toupper(i - 128);
  return &table;
}
