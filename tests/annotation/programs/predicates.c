#include <stddef.h>

/*@ predicate Positive(int *a, integer n) = \forall integer i; 0 <= i < n ==> a[i] > 0;
    logic integer Zeros(int *a, integer n) = n <= 0 ? 0 : Zeros(a, n - 1) + (a[n - 1] == 0 ? 1 : 0);
*/

/*@ requires \valid(values + (0 .. length - 1));
    ensures Positive(values, length);
*/
void lift(int *values, size_t length);

void lift(int *a, size_t n)
{
	for (size_t i = 0; i < n; i++)
		if (a[i] < 1)
			a[i] = 1;
}

/*@ requires \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \result == Zeros(a, n);
*/
size_t zeros(const int *a, size_t n)
{
	size_t found = 0;
	//@ loop invariant found <= i;
	for (size_t i = 0; i < n; i++) {
		switch (a[i]) {
		case 0: found++; break;
		default: continue;
		}
	}
	return found;
}
