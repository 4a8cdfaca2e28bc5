#define LIMIT 100

struct gauge { int level; int peak; };

static void order(int *low, int *high)
{
    if (*low > *high) {
        int kept = *low;
        *low = *high;
        *high = kept;
    }
}

static void add(struct gauge *g, int amount)
{
    g->level += amount;
    if (g->level > g->peak)
        g->peak = g->level;
}

/*@ requires \valid(pair + (0 .. 1));
    assigns pair[0 .. 1];
    ensures pair[0] <= pair[1];
*/
void sort_pair(int *pair) { order(pair, pair + 1); }

/*@ requires \valid(g) && g->level == 0 && g->peak == 0 && 0 <= n <= LIMIT;
    assigns g->level, g->peak;
    ensures g->peak == 3 * n;
*/
void pump(struct gauge *g, int n)
{
    for (int i = 0; i < n; i++) add(g, 3);
}
