#include <assert.h>

static int squares[20];

int main(void)
{
    int doubled[20];
    int i = 0;
    do {
        squares[i] = 3 * i;
        i++;
    } while (i < 20);
    for (i = 19; i >= 0; i--) {
        doubled[i] = 2 * squares[i];
        //@ assert doubled[i] >= 0;
    }
    assert(doubled[7] == 42);
    return 0;
}
