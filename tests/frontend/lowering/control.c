#include <stdio.h>
#include <stdlib.h>
int calls;
static int noted(int value) { calls++; observe(value); return value; }
static int twice(int x) { return 2 * x; }
static int negated(int x) { return -x; }
static int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static int fibonacci(int n) { if (n < 2) return n; return fibonacci(n - 1) + fibonacci(n - 2); }
static int is_odd(int);
static int is_even(int n) { return n == 0 || is_odd(n - 1); }
static int is_odd(int n) { return n != 0 && is_even(n - 1); }
static int old_style(a, b, c) char b; int *c; { return a + b + *c; }
static int first_of(int x, ...) { return x; }
static int find(int *a, int n, int wanted) {
  for (int i = 0; i < n; i++)
    if (a[i] == wanted) return i;
  return -1;
}

static void order(void) {
  observe(noted(0) && noted(1)); observe(noted(2) && noted(0)); observe(noted(3) || noted(4));
  observe(noted(0) ? noted(5) : noted(6)); noted(1) ? (void)noted(7) : (void)0;
  calls += noted(100); observe(calls);
  int i = 0, a[3] = {1, 1, 0};
  while (i < 3 && a[i]) i++;
  observe(i);
  while (i-- && noted(i)) continue;
  observe(i);
  do { if (++i == 1) continue; observe(i); } while (i < 3);
  do { if (i) break; observe(-1); } while (0);
  for (;;) { if (i > 5) break; i += 2; }
  observe(i); printf("%.0d", 0 * i++); observe(i);
}

static void switches(int x) {
  switch (x) {
    int hidden;
    case 0: case 1: observe(10); break;
    case 2: hidden = 20; observe(hidden);
    default: observe(30);
    case 4: { observe(40); return; }
    case 5: switch (x - 5) { case 0: break; default: observe(50); } observe(51);
  }
  switch ((char)(x + 254)) { case -1: observe(60); break; case 255: observe(61); }
  int n = x + 1;
  switch (n % 3) {
    case 0: do { observe(70);
    case 2: observe(72);
    case 1: observe(71); } while ((n -= 3) > 0);
  }
}

static void gotos(int x) {
  int i = 0;
  goto test;
again:
  observe(i++);
test:
  if (i < x) goto again;
  if (x & 1) goto inside;
  for (i = 0; i < 3; i++) {
    observe(100 + i);
  inside:
    for (int j = 0; j < 3; j++) { if (j == x) goto out; if (j > i) goto next; observe(j); }
  next:;
  }
out:
  if (0) { dead: observe(200); return; }
  if (x == 2) goto dead;
}

static void functions(int n) {
  int (*table[])(int) = {twice, &negated, factorial}, (*chosen)(int) = 0, a[] = {4, 5, 6};
  for (int i = 0; i < 3; i++) { chosen = table[i]; observe((*chosen)(n + i)); observe(chosen == negated); }
  observe(fibonacci(7)); observe(is_even(calls % 10)); observe(old_style(1, 258, a)); observe(first_of(1, 2, "3"));
  observe(find(a, 3, 6)); observe(find(a, 3, 7)); observe(twice(twice(n)) + twice(n)); observe(later(2));
}

int later(int x) { return x + 1; }

int main(void) {
  order();
  for (int x = 0; x < 7; x++) { switches(x); gotos(x); }
  functions(3);
  exit(0);
  observe(-1);
}
