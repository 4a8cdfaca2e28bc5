// A tentative definition without a length has one element.
extern void reach_error(void);

int a[];

int main(void) {
  if (({ a[0]++; ({ a[0]; }); }) == 1) reach_error();
}
