// A parameter declared as an array is a pointer to the argument.
extern void reach_error(void);

int size = 3;
void set(int a[size]) { a[2] = sizeof a; }

int main(void) {
  int a[3];
  set(a);
  if (a[2] != sizeof(int *)) reach_error();
}
