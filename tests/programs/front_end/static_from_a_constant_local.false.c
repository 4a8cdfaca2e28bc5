/* gcc folds the constant when it compiles. */
void reach_error(void);
int main(void) {
    const int first = 6;
    static int next = first + 1;
    if (next == 7) reach_error();
}
