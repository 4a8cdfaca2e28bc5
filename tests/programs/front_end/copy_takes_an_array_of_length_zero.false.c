/* The bytes after a struct are copied with it. */
void reach_error(void);
#include <stdlib.h>
#include <string.h>
struct message { short size; char text[0]; };
int main(void) {
    struct message *sent = calloc(1, 4), *received = calloc(1, 4);
    sent->text[1] = '!';
    memmove(received, sent, 4);
    if (received->text[1] == '!') reach_error();
}
