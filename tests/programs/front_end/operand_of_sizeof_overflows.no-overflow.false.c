/* An operand of sizeof that has a variable length is evaluated. */
void reach_error(void);
int __VERIFIER_nondet_int(void);
int main(void) {
    int width = 4, x = __VERIFIER_nondet_int();
    char rows[2][width];
    return sizeof rows[x * 2 != 0];
}
