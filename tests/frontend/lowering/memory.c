#include <alloca.h>
#include <stdlib.h>
#include <string.h>
struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; struct { int depth; }; int *weight; };
struct node { int value; struct node *next; };
typedef int triple[3];

int counter = 3, zeros[4], *to_counter = &counter, sparse[] = {[4] = 1, 2, [1] = 7};
const char *words[] = {"one", "two", 0};
struct shape square = {"sq", {{1, 2}, 3, 4}, .depth = 9, &counter}, shapes[2] = {[1].corners[1].y = 5, 6};
struct node ring = {1, &ring};

static void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
static int next(void) { static int calls = 10; return calls++; }
static void *checked(size_t size) { void *p = malloc(size); if (!p) abort(); memset(p, 0, size); return p; }
static void give(void **out) { *out = malloc(2 * sizeof(int)); }
static int trace(int n, int m[n][n]) { int s = 0; while (n--) s += m[n][n]; return s; }
static int last(triple *rows) { return rows[1][2]; }
static struct point flipped(struct point p) { swap(&p.x, &p.y); return p; }
static int *larger(int *a, int *b) { return *a > *b ? a : b; }

static void statics(void) {
  observe(*to_counter + zeros[3]); observe(sizeof sparse); observe(sparse[1] + sparse[5]); observe(ring.next->next->value);
  for (const char **w = words; *w; w++) observe((*w)[1]);
  observe(square.name[1] + square.name[3]); observe(square.corners[1].y); observe(square.depth + *square.weight);
  observe(shapes[1].corners[1].y); observe(shapes[1].depth); observe(!shapes[0].weight); next(); observe(next());
}

static void aliasing(void) {
  int a[5] = {5, 4, 3, 2, 1}, b[5] = {0}, x = 1, y = 2, *p, **pp = &p;
  for (int *low = a, *high = a + 4; low < high; low++, high--) swap(low, high);
  swap(&x, &y); swap(&x, &x); swap(&x, a + 1); observe(x); observe(a[1]); observe(1[a]);
  for (int i = 0; i < 5; i++) { *pp = i % 2 ? a : b; p[i] += 10; observe(p == a); observe(&p[i] - p); }
  for (p = b; p != b + 5;) observe(*p++);
  *larger(&x, &a[4]) = -1; observe(x); observe(a[4]); observe(*(unsigned *)&a[4]);
  for (int i = 0; i < 2; i++) { int inner = i + 7; p = &inner; observe(*p); }
  int m[2][2] = {1, 2, 3, 4}, t[2][3] = {{1}, {2, 3, 4}}, *row = m[1];
  observe(trace(2, m)); observe(last(t)); observe(row[1]); observe(&m[1][1] - &m[1][0]); observe(m[0] + 2 == m[1]);
}

static void structs(void) {
  struct point p = {1, 2}, q = flipped(p), line[3] = {p, q, 7};
  struct shape copy = square;
  copy.corners[0] = q; copy.name[0]++;
  observe(p.x); observe(q.x); observe(line[1].y + line[2].x); observe(flipped(line[2]).y); observe((p.x ? q : p).x);
  observe(copy.corners[0].x + square.corners[0].x); observe(copy.name[0]); observe(*copy.weight);
  p = q = (struct point){.y = 8}; observe(p.x + p.y);
  int *first = (int *)&line[1]; observe(*first); observe(((struct point *)first)->y); observe((void *)first == line + 1);
  struct node c = {3}, b = {2, &c}, a = {1, &b};
  a = *a.next; observe(a.value); observe(a.next->value);
}

static void heap(int n) {
  n++;
  int **rows = malloc(n * sizeof *rows), *one = malloc(sizeof *one), *clean = calloc(n, sizeof(int)), *given;
  for (int i = 0; i < n; i++) { rows[i] = checked((i + 1) * sizeof(int)); rows[i][i] = i + 1; }
  for (int i = 0; i < n; i++) { observe(rows[i][0] + rows[i][i]); observe(rows[i] == rows[1]); }
  for (int i = 0; i < n; i++) free(rows[i]);
  *one = 4; observe(one[0] + clean[n - 1]); free(one); free(0);
  struct node *list = NULL;
  for (int i = 0; i < n; i++) { struct node *head = malloc(sizeof *head); *head = (struct node){i, list}; list = head; }
  while (list) { struct node *old = list; observe(list->value); list = list->next; free(old); }
  int (*grid)[n] = malloc(n * sizeof *grid);
  for (int i = 0; i < n; i++) grid[i][i] = i;
  observe(trace(n, grid));
  give((void **)&given); given[1] = 6; observe(given[1]);
  short *stack = alloca(4); stack[1] = 2; observe(stack[1]);
}

static void regions(int n) {
  n++;
  int a[4], b[4] = {1, 2, 3, 4}, m[n][2], copy[2][2];
  char text[8] = "abcdefg";
  struct shape s[2];
  memset(a, 1, sizeof a); observe(a[3]); memset(a + 1, -1, n * sizeof(int)); observe(a[2]); observe(a[3]);
  memset(m, 0x80, sizeof m); observe(m[1][1]); memcpy(copy, m, sizeof copy); observe(copy[1][0]);
  memcpy(a, b + 1, 2 * sizeof(int)); observe(a[1]); memcpy(&a, b, sizeof a); observe(a[3]);
  memmove(text + 1, text, 4); observe(text[4]); memmove(text, text + 2, 4); observe(text[0]);
  memset(s, 0, sizeof s); observe(!s[1].weight); memcpy(s + 1, &square, sizeof square); observe(*s[1].weight);
  memset(&s[1].corners[0], 2, sizeof(struct point)); observe(s[1].corners[0].y); observe(s[1].corners[1].x);
  int *fresh = memcpy(malloc(sizeof b), b, sizeof b); observe(fresh[2]);
}

int main(void) {
  statics(); aliasing(); structs(); heap(2); regions(1);
}
