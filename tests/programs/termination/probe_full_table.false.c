// Linear probing finds no free slot in a full table.
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  int table[8];
  for (int i = 0; i < 8; i++) table[i] = __VERIFIER_nondet_int();
  unsigned slot = __VERIFIER_nondet_uint() % 8;
  while (table[slot] != 0) slot = (slot + 1) % 8;
  return slot;
}
