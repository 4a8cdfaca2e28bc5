/* Overriding a part of a struct that was given whole clears the rest of it. */
void reach_error(void);
struct point { int x, y; };
int main(void) {
    struct point corner = {3, 4};
    struct { struct point at; } mark = {.at = corner, .at.x = 9};
    if (mark.at.y == 0) reach_error();
}
