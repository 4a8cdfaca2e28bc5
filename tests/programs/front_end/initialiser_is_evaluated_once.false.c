/* Finding out its type runs nothing. */
void reach_error(void);
int main(void) {
    int width = 2, next = 0;
    char rows[3][width];
    struct { char *row; } chosen[1] = {rows[++next]};
    if (next == 1 && chosen[0].row == rows[1]) reach_error();
}
