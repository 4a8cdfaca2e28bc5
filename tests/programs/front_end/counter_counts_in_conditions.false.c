/* __COUNTER__ advances in a directive too. */
void reach_error(void);
#if __COUNTER__ + __COUNTER__ == 1
int third = __COUNTER__;
#endif
int main(void) { if (third == 2) reach_error(); }
