/* One allocation holds a header and then an array. */
void reach_error(void);
#include <stdlib.h>
struct header { long count; };
int main(void) {
    struct header *h = malloc(sizeof *h + 3);
    char *text = (char *)&h[1];
    h->count = 3;
    text[2] = 'z';
    if (text[h->count - 1] == 'z') reach_error();
}
