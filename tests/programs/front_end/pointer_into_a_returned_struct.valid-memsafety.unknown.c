/* The struct that a call returns ends with the full expression. */
struct pair { int cells[2]; };
struct pair pair(void) { return (struct pair){{1, 2}}; }
int main(void) {
    int *p = pair().cells;
    return p[0];
}
