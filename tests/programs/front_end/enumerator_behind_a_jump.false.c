/* A declaration takes effect whether or not control passes it. */
void reach_error(void);
enum { SIZE = 8 };
int main(void) {
    switch (1) {
        enum { SIZE = (int)2.5 };
    default:
        if (SIZE == 2) reach_error();
    }
}
