/* Runs the jobs on standard input, each in a child process, and prints how each one ended.
   A job is a series of 64-bit integers: the program's number, the milliseconds that it may take,
   the number of inputs, and the inputs. native.py has the names of the endings and faults. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum ending { FINISHED, ERROR, UNDEFINED, EXHAUSTED };
enum fault { NONE, DEREF, FREE, MEMTRACK, MEMCLEANUP, OVERFLOW };
enum { MAX_BYTES = 1 << 28 };

extern int (*const native_programs[])();
const char *__asan_get_report_description(void);
int __lsan_do_recoverable_leak_check(void);
size_t __sanitizer_get_current_allocated_bytes(void);

static long long *inputs, input_count;
static size_t bytes_at_start;
static struct outcome { enum ending ending; long long calls; enum fault fault; } *outcome;

static void end(enum ending ending) {
  outcome->ending = ending;
  _exit(0);
}

void native_error(void) { end(ERROR); }
void native_assume(int condition) { if (!condition) end(FINISHED); }
int native_nothing(void) { return 0; }

void __asan_on_error(void) {
  const char *kind = __asan_get_report_description();
  int in_free = !strcmp(kind, "bad-free") || !strcmp(kind, "double-free") || !strcmp(kind, "alloc-dealloc-mismatch");
  if (FOR_MEMORY) outcome->fault = in_free ? FREE : DEREF;
  end(UNDEFINED);
}

static void trapped(int number) {
  if (number == SIGILL) outcome->fault = FOR_MEMORY ? DEREF : FOR_OVERFLOW ? OVERFLOW : NONE;
  end(UNDEFINED);
}

/* A segmentation fault that the sanitizers did not foresee is a stack overflow. */
#define OPTIONS "handle_segv=0:handle_sigfpe=0:symbolize=0:leak_check_at_exit=0:"
const char *__asan_default_options(void) {
  return FOR_MEMORY ? OPTIONS "detect_stack_use_after_return=1" : OPTIONS "detect_leaks=0";
}

/* The leak sanitizer would take the pointers that ended calls left on the stack for live ones. */
static void scrub_stack(void) {
  volatile char room[1 << 14];
  for (size_t i = 0; i < sizeof room; i++) room[i] = 0;
}

void native_finish(void) {
  if (FOR_MEMORY && __sanitizer_get_current_allocated_bytes() > bytes_at_start) {
    scrub_stack();
    outcome->fault = __lsan_do_recoverable_leak_check() ? MEMTRACK : MEMCLEANUP;
  }
  end(FINISHED);
}

void *native_malloc(size_t bytes) {
  if (bytes > MAX_BYTES) end(EXHAUSTED);
  return malloc(bytes);
}

void *native_calloc(size_t count, size_t bytes) {
  if (bytes && count > MAX_BYTES / bytes) end(EXHAUSTED);
  return calloc(count, bytes);
}

void *native_realloc(void *old, size_t bytes) {
  if (bytes > MAX_BYTES) end(EXHAUSTED);
  return realloc(old, bytes);
}

/* The caller takes as much of the result as its own declaration says. */
long long native_input(void) { return outcome->calls++ < input_count ? inputs[outcome->calls - 1] : 0; }

_Bool native_input_bool(void) { return native_input() & 1; }

/* The value of a floating-point input is its bit pattern. */
double native_input_double(void) { return (union { unsigned long long bits; double value; }){native_input()}.value; }
float native_input_float(void) { return (union { unsigned bits; float value; }){native_input()}.value; }

int main(void) {
  long long job[3];
  outcome = mmap(0, sizeof *outcome, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  signal(SIGILL, trapped);
  signal(SIGFPE, trapped);
  while (fread(job, sizeof job, 1, stdin)) {
    input_count = job[2];
    inputs = realloc(inputs, (input_count + 1) * sizeof *inputs);
    if (fread(inputs, sizeof *inputs, input_count, stdin) != input_count) return 1;
    *outcome = (struct outcome){EXHAUSTED, 0};
    pid_t child = fork();
    if (child < 0) return 1;
    if (child == 0) {
      struct itimerval limit = {.it_value = {job[1] / 1000, job[1] % 1000 * 1000}};
      setitimer(ITIMER_PROF, &limit, 0);
      bytes_at_start = __sanitizer_get_current_allocated_bytes();
      native_programs[job[0]]();
      native_finish();
    }
    waitpid(child, 0, 0);
    printf("%d %lld %d\n", outcome->ending, outcome->calls, outcome->fault);
  }
  return 0;
}
