/* It is in scope only in that function. */
void reach_error(void);
int pick(enum { LIMIT = 3 } choice) { return choice == LIMIT; }
int LIMIT = 40;
int main(void) { if (pick(3) && LIMIT == 40) reach_error(); }
