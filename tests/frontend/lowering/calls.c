// Library functions and tail calls. The test supplies observe().
#include <stdlib.h>
#include <string.h>

#define sign(comparison) (comparison > 0 ? 1 : -(comparison < 0))

static void strings(void) {
  char a[10] = "abc", b[10];
  observe(strlen(a));
  observe(strlen(""));
  observe(strcpy(b, a) == b);
  observe(strcat(b, "de")[4]);
  observe(strlen(b));
  const char *words[] = {"", "a", "ab", "\xff"};
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++) {
      observe(sign(strcmp(words[i], words[j])));
      observe(sign(strncmp(words[i], words[j], 1)));
    }
  memset(b, 'x', sizeof b);
  observe(strncpy(b, a, 6) - b);
  for (int i = 0; i < 7; i++) observe(b[i]);
  strncpy(b, "hello", 2);
  observe(b[1]);
  observe(b[2]);
  char moving[6] = {1};
  observe(*strncpy(moving + moving[0], "ab", moving[0] + 2));
}

static void bytes(void) {
  int a[3] = {1, 256, -1}, b[3] = {1, 1, 5};
  for (int i = 0; i < 4; i++) observe(sign(memcmp(a + i % 3, b + i % 3, i / 3 ? 0 : sizeof(int))));
  observe(sign(memcmp(&a, &b, sizeof a)));
}

static void growing(void) {
  int *a = NULL, capacity = 0;
  for (int i = 0; i < 9; i++) {
    if (i == capacity) a = realloc(a, (capacity = 2 * capacity + 1) * sizeof *a);
    a[i] = i * i;
  }
  for (int i = 0; i < 9; i++) observe(a[i]);
  a = realloc(a, 2 * sizeof *a);
  observe(a[1]);
  free(a);
}

struct node { int value; struct node *next; };
struct pair { int a, b; };

static void fill(int *a, int i, int n) {
  if (i < n) {
    a[i] = i;
    fill(a, i + 1, n);
  }
}

static int sum(int *a, int n, int total) {
  if (n == 0) return total;
  return sum(a + 1, n - 1, total + *a);
}

static struct pair fibonacci(struct pair p, int n) {
  if (n == 0) return p;
  struct pair next = {p.b, p.a + p.b};
  return fibonacci(next, n - 1);
}

static struct node *list(int n, struct node *rest) {
  if (n == 0) return rest;
  struct node *first = malloc(sizeof *first);
  *first = (struct node){n, rest};
  return list(n - 1, first);
}

// Neither of these can be a loop: the callee needs the caller's variable, or the length of its own rows.
static int previous(int n, int *outer) {
  int own = n;
  if (n == 0) return *outer;
  return previous(n - 1, &own);
}

static int row_size(int n, int rows[][n]) {
  if (n == 1) return sizeof *rows;
  return row_size(n - 1, (void *)rows);
}

static void tail_calls(void) {
  int a[200], m[2][2];
  fill(a, 0, 200);
  observe(sum(a, 200, 0));
  observe(fibonacci((struct pair){0, 1}, 44).a);
  observe(list(100, NULL)->next->value);
  observe(previous(3, NULL));
  observe(row_size(2, m));
}

int main(void) {
  strings();
  bytes();
  growing();
  tail_calls();
  return 0;
}
