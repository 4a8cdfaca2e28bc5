/* Written by diffy-svcomp 0.1.0. Compile it with the program to repeat the failing run. */
extern void abort(void);
extern void exit(int);
extern int dprintf(int, const char *, ...);

typedef unsigned long long harness_value;

/* What one function returns, in stretches. A stretch's values start at `first` in the table: `period`
   of them, and if it is longer than that, what each one gains in every further round. */
struct stretch { unsigned long length, period, first; };
struct stream { const struct stretch *stretch; const harness_value *table; unsigned long used; };

static harness_value harness_next(struct stream *stream) {
  if (stream->used == stream->stretch->length) {
    if (stream->stretch->length == 0) return 0; /* the failing run made no such call */
    stream->stretch++;
    stream->used = 0;
    return harness_next(stream);
  }
  unsigned long period = stream->stretch->period, round = stream->used / period;
  const harness_value *start = stream->table + stream->stretch->first + stream->used++ % period;
  return round ? start[0] + round * start[period] : start[0];
}

int __VERIFIER_nondet_int(void) {
  static const harness_value table[] = {10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  static const struct stretch stretches[] = {{11, 11, 0}, {0}};
  static struct stream stream = {stretches, table, 0};
  return (int)(harness_next(&stream));
}

__attribute__((weak)) void reach_error(void) { dprintf(2, "reach_error() is called\n"); abort(); }
