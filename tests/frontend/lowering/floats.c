/* Floating-point arithmetic, comparison and conversion, bit for bit. */
#include <string.h>

static void show(double d) {
    long long bits;
    memcpy(&bits, &d, sizeof bits);
    observe(d == d ? bits : -1);
}

int main(void) {
    double zero = 0, values[] = {0.1, -0.0, 3, -7.75, 1e308, 4.9e-324, 16777217, 1 / zero, zero / zero};
    for (int i = 0; i < 9; i++) {
        double a = values[i];
        float narrow = a;
        show(narrow), show(-a), show(narrow * 1.1f), show(narrow / 3), observe(!a), observe((_Bool)narrow);
        if (a > -1e9 && a < 1e9) observe((int)a);
        for (int j = 0; j < 9; j++) {
            double b = values[j];
            show(a + b), show(a - b), show(a * b), show(a / b);
            observe((a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a >= b) + 32 * (a > b));
        }
    }
    unsigned long long wholes[] = {16777217, 9007199254740993ULL, 0x8000008000000001ULL, -1ULL};
    for (int i = 0; i < 4; i++) show((float)wholes[i]), show(wholes[i]), show((long long)wholes[i]);
    float sum = 0;
    for (int i = 0; i < 10; i++) sum += 0.1, show(sum++);
}
