/* A host with a state of its own, which the library must leave alone. The argument names the check. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "expect.h"

enum { N = 12, NODES = N * N * N, CELLS = 64, M = 35, NEXT = 21, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

/* Empty, blended and usual cells on two threads, then encodes. It makes enough garbage for collections. */
static kinetic_grid *work(double *answer) {
  static double moments[CELLS][M], next[CELLS][NEXT], f[NODES];
  static unsigned char bytes[16 * NODES];
  kinetic_result results[CELLS];
  kinetic_encoded encoded;
  kinetic_grid *grid;
  kinetic_maxwellian *maxwellian;
  kinetic_batch *batch;
  kinetic_encoder *encoder;
  int status;

  OK(kinetic_grid_uniform((int[]){N, N, N}, (double[]){-5, -5, -5}, (double[]){5, 5, 5}, &grid));
  OK(kinetic_maxwellian_create(grid, 4, &maxwellian));
  for (int cell = 0; cell < CELLS; cell++) {
    OK(kinetic_maxwellian_moments(maxwellian, &(kinetic_gas){cell % 4, 0.5, 0, 0, 1}, moments[cell], M, &status, 1));
    moments[cell][M - 1] *= cell % 4 == 1 ? 0.0625 : 1;
  }
  OK(kinetic_batch_create(grid, 4, 2, &batch));
  OK(kinetic_batch_solve(batch, *moments, CELLS * M, NULL, NULL, 0, results, CELLS, *next, CELLS * NEXT, NULL, 0));
  EXPECT(results[0].status == KINETIC_EMPTY && results[1].status == KINETIC_BLENDED);
  EXPECT(results[2].status == KINETIC_CONVERGED);

  for (int i = 0; i < NODES; i++) {
    f[i] = i % N * (i / N % N);
  }
  for (int round = 0; round < 200; round++) {
    OK(kinetic_encoder_create(grid, 4, &encoder));
    OK(kinetic_encode(encoder, f, NODES, KINETIC_L2, 0.01, 0, bytes, sizeof bytes, &encoded));
    OK(kinetic_free(encoder));
  }
  *answer = next[1][0];
  return grid;
}

static void floating_point(void) {
  double usual, trapped;
  feenableexcept(TRAPS);
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  work(&trapped);
  EXPECT(fegetexcept() == TRAPS && fegetround() == FE_UPWARD && fetestexcept(FE_ALL_EXCEPT) == 0);

  fesetenv(FE_DFL_ENV);
  work(&usual);
  EXPECT(trapped == usual && fegetexcept() == 0 && fetestexcept(FE_ALL_EXCEPT) == 0);
}

static void signals(void) {
  static struct sigaction before[NSIG], after;
  sigset_t blocked;
  double answer;
  for (int number = 1; number < NSIG; number++) {
    sigaction(number, NULL, &before[number]);
  }
  work(&answer);

  sigprocmask(SIG_BLOCK, NULL, &blocked);
  EXPECT(sigisemptyset(&blocked));
  for (int number = 1; number < NSIG; number++) {
    EXPECT(sigaction(number, NULL, &after) != 0 || after.sa_handler == before[number].sa_handler);
  }
}

static void forks(int generations) {
  double parent, child;
  int counts[3], status;
  kinetic_grid *grid = work(&parent);
  if (fork() == 0) {
    work(&child);
    EXPECT(child == parent);
    REFUSED(kinetic_grid_counts(grid, counts), "spawn");
    if (generations > 1) {
      forks(generations - 1);
    }
    exit(0);
  }
  EXPECT(wait(&status) > 0 && status == 0);
  OK(kinetic_grid_counts(grid, counts));
}

int main(int count, char **words) {
  EXPECT(count == 2);
  if (strcmp(words[1], "floating-point") == 0) {
    floating_point();
  } else if (strcmp(words[1], "signals") == 0) {
    signals();
  } else {
    forks(2);
  }
  return 0;
}
