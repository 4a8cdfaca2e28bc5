/* string.h and strings.h, but for memset, memcpy, memmove and memcmp. Each loop moves one index by one. */

size_t strlen(const char *s) {
  size_t length = 0;
  while (s[length]) length++;
  return length;
}

size_t strnlen(const char *s, size_t limit) {
  size_t length = 0;
  while (length < limit && s[length]) length++;
  return length;
}

char *strcpy(char *to, const char *from) {
  __builtin_memcpy(to, from, strlen(from) + 1);
  return to;
}

char *stpcpy(char *to, const char *from) {
  size_t length = strlen(from);
  __builtin_memcpy(to, from, length + 1);
  return to + length;
}

char *strncpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size);
  __diffy_disjoint(to, size, from, length < size ? length + 1 : size);
  for (size_t i = 0; i < size; i++) to[i] = i < length ? from[i] : 0;
  return to;
}

char *strcat(char *to, const char *from) {
  size_t start = strlen(to), size = strlen(from) + 1;
  __builtin_memcpy(to + start, from, size);
  return to;
}

char *strncat(char *to, const char *from, size_t limit) {
  size_t start = strlen(to), length = strnlen(from, limit);
  __builtin_memcpy(to + start, from, length);
  to[start + length] = 0;
  return to;
}

char *strdup(const char *s) {
  size_t size = strlen(s) + 1;
  char *copy = __builtin_malloc(size);
  if (copy) __builtin_memcpy(copy, s, size);
  return copy;
}

char *strndup(const char *s, size_t limit) {
  size_t length = strnlen(s, limit);
  char *copy = __builtin_malloc(length + 1);
  if (copy) {
    __builtin_memcpy(copy, s, length);
    copy[length] = 0;
  }
  return copy;
}

void bzero(void *to, size_t size) { __builtin_memset(to, 0, size); }

/* Only the sign of a comparison's result is specified. */
static int order_of(unsigned char left, unsigned char right) {
  if (left == right) return 0;
  return left < right ? -1 - __diffy_unspecified(0, INT_MAX) : 1 + __diffy_unspecified(0, INT_MAX - 1);
}

int strcmp(const char *left, const char *right) {
  size_t i = 0;
  while (left[i] == right[i] && left[i]) i++;
  return order_of(left[i], right[i]);
}

int strncmp(const char *left, const char *right, size_t limit) {
  size_t i = 0;
  while (i < limit && left[i] == right[i] && left[i]) i++;
  return i < limit ? order_of(left[i], right[i]) : 0;
}

#define FOLDED(c) (IN(c, 'A', 'Z') ? (c) + 32 : (c))

int strncasecmp(const char *left, const char *right, size_t limit) {
  size_t i = 0;
  while (i < limit && FOLDED(left[i]) == FOLDED(right[i]) && left[i]) i++;
  return i < limit ? order_of(FOLDED(left[i]), FOLDED(right[i])) : 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, SIZE_MAX); }

int strcoll(const char *left, const char *right) { return strcmp(left, right); }

size_t strxfrm(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (length < size) __builtin_memcpy(to, from, length + 1);
  else for (size_t i = 0; i < size; i++) to[i] = __diffy_unspecified(-128, 127);
  return length;
}

void *memchr(const void *region, int c, size_t size) {
  const char *s = region;
  size_t i = 0;
  while (i < size && s[i] != (char)c) i++;
  return i < size ? (char *)s + i : NULL;
}

char *strchr(const char *s, int c) {
  size_t i = 0;
  while (s[i] != (char)c && s[i]) i++;
  return s[i] == (char)c ? (char *)s + i : NULL;
}

char *strrchr(const char *s, int c) {
  size_t i = strlen(s);
  while (i > 0 && s[i] != (char)c) i--;
  return s[i] == (char)c ? (char *)s + i : NULL;
}

char *strstr(const char *s, const char *part) {
  size_t length = strlen(part);
  for (size_t start = 0;; start++) {
    size_t i = 0;
    while (i < length && s[start + i] == part[i]) i++;
    if (i == length) return (char *)s + start;
    if (!s[start]) return NULL;
  }
}

/* The whole set is read, as a library may make a table of it. */
static size_t span_of(const char *s, const char *set, int inside) {
  size_t size = strlen(set), length = 0;
  while (s[length] && (memchr(set, s[length], size) != NULL) == inside) length++;
  return length;
}

size_t strspn(const char *s, const char *set) { return span_of(s, set, 1); }

size_t strcspn(const char *s, const char *set) { return span_of(s, set, 0); }

char *strpbrk(const char *s, const char *set) {
  size_t i = strcspn(s, set);
  return s[i] ? (char *)s + i : NULL;
}

char *strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  size_t length = strcspn(s, separators);
  *rest = s + length;
  if (s[length]) *(*rest)++ = 0;
  return length ? s : NULL;
}

char *strtok(char *s, const char *separators) {
  static char *rest;
  return strtok_r(s, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
  char *s = *rest;
  if (!s) return NULL;
  *rest = strpbrk(s, separators);
  if (*rest) *(*rest)++ = 0;
  return s;
}

/* Some text, which a later call may overwrite. None of glibc's is longer than 49 characters. */
char *strerror(int number) {
  static char message[64];
  message[0] = __diffy_unspecified(' ', '~');
  for (size_t i = 1; i < 63; i++) message[i] = __diffy_unspecified(0, 127);
  return message;
}
