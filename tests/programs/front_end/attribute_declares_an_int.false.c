/* An attribute alone starts a declaration, whose type is int. */
void reach_error(void);
int main(void) {
    int x = 1;
    { __attribute__((unused)) x = 5; }
    for (__attribute__((unused)) x = 7; 0;) {}
    switch (x) { case 1: x++; __attribute__((fallthrough)); default: x++; }
    if (x == 3) reach_error();
}
