/* Its type is measured at each call. */
void reach_error(void);
unsigned row_size(int width) {
    static char (*rows)[width];
    return sizeof rows[0];
}
int main(void) {
    unsigned first = row_size(3);
    if (row_size(5) - first == 2) reach_error();
}
