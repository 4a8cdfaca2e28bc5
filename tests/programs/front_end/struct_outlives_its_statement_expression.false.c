/* The value is a copy. */
void reach_error(void);
struct name { char letters[3]; };
int main(void) { if (({ struct name n = {"ab"}; n; }).letters[1] == 'b') reach_error(); }
