// An odd argument never comes to zero, and wraps around.
extern unsigned __VERIFIER_nondet_uint(void);

static unsigned pairs(unsigned n) { return n == 0 ? 0 : 1 + pairs(n - 2); }

int main(void) { return pairs(__VERIFIER_nondet_uint()) > 9; }
