/* %n writes, with any length modifier. */
void reach_error(void);
#include <stdio.h>
int main(void) {
    size_t written = 0;
    printf("four%Zn", &written);
    if (written == 4) reach_error();
}
