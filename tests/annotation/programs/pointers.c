struct list { int *items; unsigned length; };

/*@ requires \valid(to + (0 .. n - 1)) && \valid_read(from + (0 .. n - 1));
    requires \separated(to + (0 .. n - 1), from + (0 .. n - 1));
    assigns to[0 .. n - 1];
    ensures \forall integer i; 0 <= i < n ==> to[i] == from[i];
*/
void transfer(short *to, const short *from, unsigned n)
{
    while (n > 0) {
        *to++ = *from++;
        n--;
    }
}

/*@ requires \valid_read(l) && \valid(l->items + (0 .. l->length - 1));
    requires \separated(l, l->items + (0 .. l->length - 1));
    assigns l->items[0 .. l->length - 1];
    ensures \forall integer i; 0 <= i < l->length ==> l->items[i] == value;
*/
void reset(const struct list *l, int value)
{
    for (unsigned i = 0; i < l->length; i++)
        l->items[i] = value;
}
