/* Output. It has no effect but that it reads its arguments, and that it may fail.

   Where the result is discarded, `formats.py` calls a function with `__diffy_discarded_` before its name, or
   writes one for the call. Those read memory only if the property is about memory, and so cost other proofs nothing. */

static void touch_stream(const FILE *stream) {
  if (__diffy_checks_memory()) {
    FILE unused = *stream;
  }
}

/* A negative precision sets no limit. */
static void touch_string(const char *s, int precision) {
  if (__diffy_checks_memory()) precision < 0 ? strlen(s) : strnlen(s, precision);
}

static int output_fails(const FILE *stream) {
  FILE unused = *stream;
  if (!__diffy_unspecified(0, 1)) return 0;
  __diffy_errno = __diffy_unspecified(1, 133);
  return 1;
}

int fputc(int c, FILE *stream) { return output_fails(stream) ? EOF : (unsigned char)c; }

int putc(int c, FILE *stream) { return fputc(c, stream); }

int _IO_putc(int c, FILE *stream) { return fputc(c, stream); }

int putchar(int c) { return fputc(c, stdout); }

int fputs(const char *s, FILE *stream) {
  touch_string(s, -1);
  return output_fails(stream) ? EOF : __diffy_unspecified(0, INT_MAX);
}

int puts(const char *s) { return fputs(s, stdout); }

void perror(const char *s) {
  if (s) touch_string(s, -1);
}

int fflush(FILE *stream) { return output_fails(stream ? stream : stdout) ? EOF : 0; }

int __diffy_discarded_fflush(FILE *stream) {
  if (stream) touch_stream(stream);
  return 0;
}

/* Asking whether the data is valid, and not reading it, leaves its object with its type. */
size_t __diffy_discarded_fwrite(const void *data, size_t size, size_t count, FILE *stream) {
  touch_stream(stream);
  if (__diffy_checks_memory() && size && count && (count > SIZE_MAX / size || !__diffy_valid(data, size * count, 0))) {
    FILE invalid = *(const FILE *)NULL;
  }
  return count;
}

size_t fwrite(const void *data, size_t size, size_t count, FILE *stream) {
  __diffy_discarded_fwrite(data, size, count, stream);
  if (!size || !count) return 0;
  if (!output_fails(stream)) return count;
  size_t written = __diffy_unspecified(0, SIZE_MAX / 2);
  return written < count ? written : 0;
}

int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
  touch_stream(stream);
  if (buffer) __diffy_unsupported("a stream with the program's own buffer");
  return IN(mode, 0, 2) ? 0 : EOF;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, 0, 0); }

static int printed(FILE *stream, size_t count) {
  return output_fails(stream) || count > INT_MAX ? -1 - __diffy_unspecified(0, INT_MAX) : count;
}

int vfprintf(FILE *stream, const char *format, va_list list) {
  return printed(stream, formatted(NULL, 0, format, list, 1));
}

int vprintf(const char *format, va_list list) { return vfprintf(stdout, format, list); }

int __diffy_discarded_vfprintf(FILE *stream, const char *format, va_list list) {
  touch_stream(stream);
  if (__diffy_checks_memory() || !__diffy_only_prints(format)) formatted(NULL, 0, format, list, 0);
  return 0;
}

int __diffy_discarded_vprintf(const char *format, va_list list) {
  return __diffy_discarded_vfprintf(stdout, format, list);
}

/* The body of a variadic function that hands its arguments on as `list`. */
#define WITH_LIST(last, call) \
  va_list list; __builtin_va_start(list, last); int result = call; __builtin_va_end(list); return result

int fprintf(FILE *stream, const char *format, ...) { WITH_LIST(format, vfprintf(stream, format, list)); }

int printf(const char *format, ...) { WITH_LIST(format, vprintf(format, list)); }

int __diffy_discarded_fprintf(FILE *stream, const char *format, ...) {
  WITH_LIST(format, __diffy_discarded_vfprintf(stream, format, list));
}

int __diffy_discarded_printf(const char *format, ...) { WITH_LIST(format, __diffy_discarded_vprintf(format, list)); }
