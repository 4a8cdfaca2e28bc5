/* The functions that read inputs. A harness defines them with this very text, so they use nothing unspecified.

   Each call reads afresh: what it gets does not depend on what an earlier one left. */

int rand(void) { return __diffy_input(0, INT_MAX); }

long random(void) { return __diffy_input(0, INT_MAX); }

void srand(unsigned seed) {
  static int is_seeded;
  if (is_seeded) __diffy_unsupported("a second seed, which may repeat the random numbers");
  is_seeded = 1;
}

void srandom(unsigned seed) { srand(seed); }

/* Linux counts nanoseconds in 63 bits. */
long time(long *copy) {
  long now = sizeof(long) == 8 ? __diffy_input(0, 9223372036) : __diffy_input(0, INT_MAX);
  if (copy) *copy = now;
  return now;
}

static void expect_stdin(const FILE *stream) {
  if (stream != stdin) __diffy_unsupported("input from a stream other than stdin");
}

int getchar(void) { return __diffy_input(EOF, 255); }

int fgetc(FILE *stream) {
  expect_stdin(stream);
  return __diffy_input(EOF, 255);
}

int getc(FILE *stream) {
  expect_stdin(stream);
  return __diffy_input(EOF, 255);
}

int _IO_getc(FILE *stream) {
  expect_stdin(stream);
  return __diffy_input(EOF, 255);
}

char *fgets(char *line, int size, FILE *stream) {
  expect_stdin(stream);
  if (size <= 0) return NULL;
  int length = 0, c = 0;
  while (length < size - 1 && c != '\n' && (c = __diffy_input(EOF, 255)) != EOF) line[length++] = c;
  if (c == EOF && (length == 0 || __diffy_input(0, 1))) return NULL; /* the second is an error in reading */
  line[length] = 0;
  return line;
}

/* scanf chooses the values, and not the characters that would give them. `formats.py` calls these for a literal
   format, in the order in which `scanned` does. */

#define SCAN_MAY_STOP(count) if (__diffy_input(0, 1)) return count == 0 && __diffy_input(0, 1) ? EOF : count

#define SCAN_1 ((char)__diffy_input(-128, 127))

#define SCAN_2 ((short)__diffy_input(-32768, 32767))

#define SCAN_4 ((int)__diffy_input(-INT_MAX - 1, INT_MAX))

#define SCAN_8 __diffy_input(-__LONG_LONG_MAX__ - 1, __LONG_LONG_MAX__)

static float scan_float(void) {
  union { int bits; float number; } both = {SCAN_4};
  return both.number;
}

static double scan_double(void) {
  union { long long bits; double number; } both = {SCAN_8};
  return both.number;
}

static char scan_char(int skips_space) {
  char c = SCAN_1;
  return skips_space && IS_SPACE(c) ? '!' : c;
}

/* A width of 0 sets no limit. */
static void scan_word(char *to, size_t width) {
  size_t length = 1;
  to[0] = scan_char(1);
  for (char c; length != width && (c = SCAN_1, !IS_SPACE(c)); length++) to[length] = c;
  to[length] = 0;
}

static int scanned(const char *format, va_list list) {
  int count = 0;
  for (size_t i = 0; format[i]; i++) {
    int skips_space = i > 0 && IS_SPACE(format[i - 1]);
    if (format[i] != '%' || format[++i] == '%') continue;
    int is_skipped = format[i] == '*';
    i += is_skipped;
    int width = number_in_format(format, &i), size = size_in_format(format, &i);
    char letter = format[i];
    int is_integer = letter == 'd' || letter == 'i' || letter == 'u' || letter == 'o' || FOLDED(letter) == 'x';
    int is_real = (FOLDED(letter) == 'a' || IN(FOLDED(letter), 'e', 'g'))
               && (!size || (format[i - 1] == 'l' && format[i - 2] != 'l'));
    if (letter == 's' ? size : width || !(is_integer || is_real || (letter == 'c' && !size)))
      __diffy_unsupported("a conversion of scanf other than %c, %s, or of a number without a width");
    if (is_skipped) continue;
    SCAN_MAY_STOP(count);
    if (letter == 's') scan_word(__builtin_va_arg(list, char *), width);
    else if (letter == 'c') *__builtin_va_arg(list, char *) = scan_char(skips_space);
    else if (is_real && size) *__builtin_va_arg(list, double *) = scan_double();
    else if (is_real) *__builtin_va_arg(list, float *) = scan_float();
    else if (size == 1) *__builtin_va_arg(list, char *) = SCAN_1;
    else if (size == 2) *__builtin_va_arg(list, short *) = SCAN_2;
    else if (size == 8) *__builtin_va_arg(list, long long *) = SCAN_8;
    else *__builtin_va_arg(list, int *) = SCAN_4;
    count++;
  }
  if (count == 0) SCAN_MAY_STOP(count);
  return count;
}

int scanf(const char *format, ...) { WITH_LIST(format, scanned(format, list)); }

int fscanf(FILE *stream, const char *format, ...) {
  expect_stdin(stream);
  WITH_LIST(format, scanned(format, list));
}

int __isoc99_scanf(const char *format, ...) { WITH_LIST(format, scanned(format, list)); }

int __isoc99_fscanf(FILE *stream, const char *format, ...) {
  expect_stdin(stream);
  WITH_LIST(format, scanned(format, list));
}
