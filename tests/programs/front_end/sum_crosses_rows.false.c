/* Arithmetic from the first cell of a matrix reaches its other rows. */
void reach_error(void);
int main(void) {
    int m[2][2] = {{1, 2}, {3, 4}}, a[2][2] = {{1, 2}, {3, 4}}, b[2][2] = {{1, 2}, {3, 4}}, total = 0;
    for (int k = 0; k < 4; k++) total += *(&m[0][0] + k) + *(*a + k) + (&b[0][0])[k];
    if (total == 30) reach_error();
}
