// The declarators of one declaration share one reading of its type.
extern void reach_error(void);

enum { A = 1 };

int main(void) {
  char c;
  {
    enum { A = A + 1 } x, y;
    __typeof__(c) *c, d;
    if (A != 2 || sizeof d != 1) reach_error();
  }
}
