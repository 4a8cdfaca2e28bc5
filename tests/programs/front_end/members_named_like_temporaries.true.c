/* No name that we generate is one of the program's. */
void reach_error(void);
int __VERIFIER_nondet_int(void);
struct { int loop, tag; } left;
int main(void) {
    int n = __VERIFIER_nondet_int(), k = 0;
    do left.loop = 1; while (++k < n);
    if (left.loop != 1 || left.tag) reach_error();
}
