// Parameters of main, and declarations of input functions, cost nothing unless they are used.
extern void reach_error(void);

extern void *__VERIFIER_nondet_pointer(void);
extern float __VERIFIER_nondet_float(void);

int main(int argc, char **argv) {
  (void)argv;
  if (argc < 0 || !argv) reach_error();
}
