/* A last member of length 1 goes on in the room that follows its struct. */
void reach_error(void);
struct list { int length, cells[1]; };
int main(void) {
    struct { struct list list; int room[3]; } whole = {0};
    struct list *p = &whole.list;
    p->cells[2] = 1;
    if (whole.room[1]) reach_error();
}
