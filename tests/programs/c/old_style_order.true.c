// Old-style parameters are in scope in the order of their declarations.
extern void reach_error(void);

int n = 7;
int row_size(rows, n) int n; int rows[][n]; { return sizeof *rows; }

int main(void) {
  int m[2][2];
  if (row_size(m, 2) != sizeof m[0]) reach_error();
}
