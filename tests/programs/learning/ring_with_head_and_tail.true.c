// Both indices start again at the end, and only their distance says how many slots are used.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int slots = __VERIFIER_nondet_int(), n = __VERIFIER_nondet_int();
  if (slots < 2 || slots > 1000 || n < 1 || n > 10000) return 0;
  int queue[slots], items[n], head = 0, tail = 0, sent = 0, received = 0;
  for (int i = 0; i < n; i++) items[i] = __VERIFIER_nondet_int();
  while (received < n) {
    int next = tail + 1 == slots ? 0 : tail + 1;
    if (__VERIFIER_nondet_int()) {
      if (next != head && sent < n) queue[tail] = items[sent++], tail = next;
    } else if (head != tail) {
      assert(queue[head] == items[received]);
      received++;
      if (++head == slots) head = 0;
    }
  }
}
