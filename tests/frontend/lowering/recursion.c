/* Procedures: private locals, pointers into other activations, structs, and calls through pointers. */
#include <stdarg.h>
#include <stdlib.h>

struct span { int low, high, history[2]; };
struct chain { int value; struct chain *outer; };
struct tree { struct tree *left, *right; int key; };

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static int is_odd(unsigned n);
static int is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
static int is_odd(unsigned n) { return n != 0 && is_even(n - 1); }
static long depth(long n) { return n ? 1 + depth(n - 1) : 0; }

static struct span widen(struct span s, int times) {
    if (times == 0) return s;
    struct span wider = widen((struct span){s.low - 1, s.high + 2, {s.low, s.high}}, times - 1);
    wider.history[times % 2] += s.low;
    return wider;
}

static void descend(int n, struct chain *outer) {
    struct chain here = {n * n, outer};
    if (n) descend(n - 1, &here);
    for (struct chain *c = &here; c; c = c->outer) observe(c->value++);
}

static void merge_sort(int *a, int n) {
    if (n < 2) return;
    int half = n / 2, spare[n];
    for (int i = 0; i < n; i++) spare[i] = a[i];
    merge_sort(spare, half);
    merge_sort(spare + half, n - half);
    for (int i = 0, j = half, k = 0; k < n; k++)
        a[k] = j == n || (i < half && spare[i] <= spare[j]) ? spare[i++] : spare[j++];
}

static struct tree *insert(struct tree *t, int key) {
    if (!t) (t = calloc(1, sizeof *t))->key = key;
    else if (key < t->key) t->left = insert(t->left, key);
    else t->right = insert(t->right, key);
    return t;
}

static void visit(const struct tree *t, void (*act)(long long)) {
    if (t) visit(t->left, act), act(t->key), visit(t->right, act);
}

static int apply(int (*f)(int), int n) { return f(n); }
static int collatz(int n) { return n == 1 ? 0 : 1 + apply(collatz, n % 2 ? 3 * n + 1 : n / 2); }

static long total(int count, ...) {
    va_list list;
    long sum = 0;
    va_start(list, count);
    while (count--) sum += *va_arg(list, int *), sum *= va_arg(list, int);
    va_end(list);
    return sum;
}

int main(void) {
    int a[9] = {5, -1, 8, 3, 3, 0, 9, -4, 2};
    struct tree *t = NULL;
    for (int i = 0; i < 9; i++) observe(fibonacci(i)), observe(is_even(i)), t = insert(t, a[i]);
    observe(depth(20000));
    struct span s = widen((struct span){0, 1}, 3);
    observe(s.low), observe(s.high), observe(s.history[0]), observe(s.history[1]);
    descend(4, NULL);
    merge_sort(a, 9);
    for (int i = 0; i < 9; i++) observe(a[i]);
    visit(t, observe);
    observe(collatz(27));
    observe(total(2, &a[0], 3, &a[8], -2));
}
