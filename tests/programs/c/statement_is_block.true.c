// What the condition of an if declares ends with the statement.
extern void reach_error(void);

enum { A = 1 };

int main(void) {
  if (sizeof(enum { A = 5 }) && A != 5) reach_error();
  if (A != 1) reach_error();
}
