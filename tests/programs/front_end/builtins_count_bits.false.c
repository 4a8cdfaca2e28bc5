/* gcc's builtins for bits have their values. */
void reach_error(void);
int main(void) {
    unsigned x = 0x0f00;
    if (__builtin_popcount(x) == 4 && __builtin_clz(x) == 20 && __builtin_ctzll(x) == 8 && __builtin_bswap32(x) == 0xf0000)
        reach_error();
}
