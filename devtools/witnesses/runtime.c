/* Follows a witness's table of steps beside the program. See instrument.py for what calls it.
   WITNESS_STEPS names the table. Without WITNESS_HOSTILE, the inputs are the harness's and each step must hold
   of them. With it, every input is hostile and each step overwrites the value that it pins. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LAPS = 500 };
struct step { int place, lvalue; long index; long double value; };

static struct step *steps;
static long count, cycle, current, laps; /* the steps from `cycle` on repeat */
static int hostility = -1;
static FILE *inputs;

static void finish(const char *outcome) {
  if (inputs) fflush(inputs);
  dprintf(2, "\nWITNESS %s at step %ld of %ld\n", outcome, current, count);
  _exit(0);
}

static void aborted(int number) { finish(current == count ? "aborted" : "aborted early"); }
static void exited(void) { finish("exited"); }

__attribute__((constructor(102))) static void start(void) {
  FILE *table = fopen(getenv("WITNESS_STEPS"), "r");
  fscanf(table, "%ld %ld", &count, &cycle);
  steps = calloc(count + 1, sizeof *steps);
  for (struct step *s = steps; s < steps + count; s++)
    fscanf(table, "%d %d %ld %Lg", &s->place, &s->lvalue, &s->index, &s->value);
  steps[count].place = -1;
  if (getenv("WITNESS_HOSTILE")) hostility = atoi(getenv("WITNESS_HOSTILE"));
  else inputs = fopen(getenv("WITNESS_INPUTS"), "w");
  signal(SIGABRT, aborted);
  atexit(exited);
}

int witness_at(int place) { return steps[current].place == place; }
int witness_lvalue(void) { return steps[current].lvalue; }
long witness_index(void) { return steps[current].index; }
int witness_is_hostile(void) { return hostility >= 0; }

void witness_advance(void) {
  if (++current < count || cycle == count) return;
  if (++laps == LAPS) finish("cycled");
  current = cycle;
}

/* The value that the pinned thing has from now on. Uninitialised memory is anything in either mode. */
long double witness_pin(long double actual, int is_input) {
  long double value = steps[current].value;
  if (hostility < 0 && is_input && actual != value && (actual == actual || value == value)) finish("contradicted");
  witness_advance();
  return value;
}

int witness_branch(int place, int taken) {
  if (witness_at(place) && !taken) finish("contradicted");
  if (witness_at(place)) witness_advance();
  return taken;
}

int witness_target(int is_violation) {
  if (is_violation) finish(current == count ? "reached" : "reached early");
  return 0;
}

void witness_input(int line, const char *function, long double value) {
  if (inputs) fprintf(inputs, "%d %s %.21Lg\n", line, function, value);
}

long long witness_hostile(void) {
  static unsigned long long state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  long long choices[] = {0, 0x7fffffff, -0x7fffffff - 1, (long long)(state >> 33) % 7 - 3, state >> 20};
  return choices[hostility];
}

const char *__ubsan_default_options(void) { return "abort_on_error=1"; }
