/* The length of an array parameter is evaluated. */
void reach_error(void);
int __VERIFIER_nondet_int(void);
void clear(int last, char cells[last + 1]) { cells[0] = 0; }
int main(void) {
    char cell;
    clear(__VERIFIER_nondet_int() | 0x7fffff00, &cell);
}
