#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

enum { IDLE = 10, ASKED = 20, GRANTED = 35, SENDING = 47 };

int main(void) {
  int state = IDLE, held = 0;
  while (__VERIFIER_nondet_int()) {
    switch (state) {
      case IDLE: assert(held == 0); state = ASKED; held = 5; break;
      case ASKED: if (__VERIFIER_nondet_int()) { state = GRANTED; held = 2; } else { state = IDLE; held = 0; } break;
      case GRANTED: assert(held == 2); state = SENDING; held = 9; break;
      case SENDING: assert(held == 9); if (__VERIFIER_nondet_int()) { state = IDLE; held = 0; } break;
      default: assert(0);
    }
  }
}
