static int position(const int *v, int count, int wanted)
{
    for (int i = 0; i < count; i++)
        if (v[i] == wanted)
            return i;
    return -1;
}

static void wipe(int *v, int from, int to)
{
    while (from < to)
        v[from++] = 0;
}

/*@ requires 0 <= n && \valid(marks + (0 .. n - 1));
    assigns marks[0 .. n - 1];
    ensures 0 <= \result <= n;
    ensures \forall integer i; 0 <= i < \result ==> marks[i] != stop;
    ensures \forall integer i; \result <= i < n ==> marks[i] == 0;
*/
int cut_at(int *marks, int n, int stop)
{
    int first = position(marks, n, stop);
    if (first < 0)
        return n;
    wipe(marks, first, n);
    return first;
}
