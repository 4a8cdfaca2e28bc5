#include <stddef.h>
#include <stdlib.h>
enum colour { RED, GREEN = 5, BLUE };
enum sign { MINUS = -1, PLUS = 1 };
enum wide { SMALL = 1, HUGE = 4000000000u };
typedef unsigned char byte;
struct padded { char c; long long l; short s; void *p; };
union either { char c[5]; int i; };
struct measured { char c; double d; long double e; int tail[]; };

static void literals(void) {
  observe('\xff'); observe('\377'); observe('a'); observe('\n'); observe('\0'); observe('ab'); observe('\'');
  observe(sizeof 2147483648); observe(sizeof 0x80000000); observe(-2147483648 < 0); observe(-0x80000000 < 0);
  observe(sizeof 1l); observe(sizeof 1ull); observe(017); observe(0b101); observe(0XaBcLu); observe(sizeof 'a');
  observe(sizeof "a\x41" "b"); observe("a\x41" "b\xfe"[3]); observe("\1234"[1]); observe(sizeof __func__);
}

static void conversions(int minus_one, unsigned one) {
  minus_one += 0, one += 0;
  observe(minus_one < one); observe((long)minus_one < one); observe((long long)minus_one < one);
  observe((byte)minus_one); observe((char)200); observe((short)70000); observe((_Bool)256); observe((unsigned)minus_one);
  observe((unsigned short)minus_one + 1); observe(minus_one ? minus_one : one); observe(one - 2); observe(-one);
  observe(~one); observe(~(byte)one); observe(!minus_one); observe(+(byte)minus_one); observe(sizeof(+(byte)one));
  enum colour c = BLUE; enum sign s = MINUS;
  observe(c - 7); observe(BLUE - 7); observe(s - 7); observe(HUGE); observe(sizeof(enum wide)); observe(SMALL - 2);
}

static void division(void) {
  for (int a = -7; a <= 7; a += 7)
    for (int b = -3; b <= 3; b += 2) { observe(a / b); observe(a % b); observe(a / 2); observe(a % -2); observe(a / 2u); }
  observe(-7 / 2); observe(-7 % 2); observe(7 / -2); observe(9223372036854775807 / 3);
}

static void bits(int n) {
  for (n = 0; n < 32; n += 5) { observe(1u << n); observe(-1000 >> n); observe(0xdeadbeefu >> n); observe(3ull << 2 * n); }
  observe(n & -4); observe(-n & 15); observe(-n | 5); observe(-n ^ n); observe(~0u ^ n); observe((char)-n & 0xffu);
  observe(sizeof(1 << 1ll));
}

static void assignments(void) {
  byte b = 200; short s = -3; _Bool flag = 0; char c = 127; unsigned u = 0; int i = 5, a[3] = {1};
  b /= s; observe(b); b = 100; b += 300; observe(b); b <<= 1; observe(b); b %= 256 + 7; observe(b);
  flag += 2; observe(flag); flag--; observe(flag); flag--; observe(flag); observe(flag++); observe(flag);
  observe(c++); observe(c); observe(--c); observe(u--); observe(u); observe(i++ * 2); observe(--i);
  observe(b = 257); observe(a[a[0] - 1] = 2); observe(a[1]++); observe(a[1] += 4); i = a[2] = c = 300; observe(i);
  observe((i++, i++, i)); observe(({ int k = i; k * 2; })); i -= u; observe(i); i /= 2u; observe(i);
}

static void sizes(int n) {
  n++;
  int matrix[n][n + 1], (*row)[n + 1] = matrix, i = 0;
  typedef long line[n];
  n = 100;
  observe(sizeof matrix); observe(sizeof *row); observe(sizeof(line)); observe(sizeof(char[n])); observe(sizeof i++);
  observe(sizeof matrix[i++]); observe(i); observe(sizeof(struct padded)); observe(sizeof(union either));
  observe(sizeof(struct measured)); observe(sizeof(size_t)); observe(sizeof(0, matrix)); observe(sizeof(void));
  __typeof__(matrix[0][0]) same = -1; observe(same); observe(abs(same)); observe(__builtin_expect(same, 0));
}

int main(void) {
  literals(); conversions(-1, 1); division(); bits(0); assignments(); sizes(2);
}
