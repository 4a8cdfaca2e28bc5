/* Runs the jobs on standard input, each in a child process, and prints how each one ended.
   A job is a series of 64-bit integers: the program's number, the milliseconds that it may take,
   the number of inputs, and the inputs. native.py has the names of the endings. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum ending { FINISHED, ERROR, UNDEFINED, EXHAUSTED };
enum { MAX_BYTES = 1 << 28 };

extern int (*const native_programs[])();

static long long *inputs, input_count;
static struct outcome { enum ending ending; long long calls; } *outcome;

static void end(enum ending ending) {
  outcome->ending = ending;
  _exit(0);
}

void native_error(void) { end(ERROR); }
void native_finish(void) { end(FINISHED); }
void native_assume(int condition) { if (!condition) end(FINISHED); }
int native_nothing(void) { return 0; }
void __asan_on_error(void) { end(UNDEFINED); }
static void trapped(int number) { end(UNDEFINED); }

/* A segmentation fault that the sanitizers did not foresee is a stack overflow. */
const char *__asan_default_options(void) { return "detect_leaks=0:handle_segv=0:handle_sigfpe=0:symbolize=0"; }

void *native_malloc(size_t bytes) {
  if (bytes > MAX_BYTES) end(EXHAUSTED);
  return malloc(bytes);
}

void *native_calloc(size_t count, size_t bytes) {
  if (bytes && count > MAX_BYTES / bytes) end(EXHAUSTED);
  return calloc(count, bytes);
}

/* The caller takes as much of the result as its own declaration says. */
long long native_input(void) { return outcome->calls++ < input_count ? inputs[outcome->calls - 1] : 0; }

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
      native_programs[job[0]]();
      end(FINISHED);
    }
    waitpid(child, 0, 0);
    printf("%d %lld\n", outcome->ending, outcome->calls);
  }
  return 0;
}
