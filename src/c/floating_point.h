/* The core needs the default floating-point state, and the host keeps its own: traps, rounding and flags. Threads that
 * the core starts inherit the default. */
#ifndef KINETIC_FLOATING_POINT_H
#define KINETIC_FLOATING_POINT_H

#include <fenv.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

enum { SSE_DEFAULT = 0x1f80, X87_DEFAULT = 0x37f, FLAGS = 0x3f };

/* Saving the x87 unit costs a tenth of a solve, so that is done only for a host that has used it. */
typedef struct {
  unsigned sse;
  int has_x87;
  fenv_t whole;
} host_state;

static inline int is_x87_untouched(void) {
  unsigned short control;
  unsigned short status;
  __asm__ volatile("fnstcw %0" : "=m"(control));
  __asm__ volatile("fnstsw %0" : "=a"(status));
  return control == X87_DEFAULT && (status & FLAGS) == 0;
}

static inline void leave_host(host_state *host) {
  host->sse = _mm_getcsr();
  host->has_x87 = !is_x87_untouched();
  if (host->has_x87) {
    fegetenv(&host->whole);
    fesetenv(FE_DFL_ENV);
  }
  if ((host->sse & ~FLAGS) != SSE_DEFAULT) {
    _mm_setcsr(SSE_DEFAULT);
  }
}

static inline void return_to_host(const host_state *host) {
  if (host->has_x87) {
    fesetenv(&host->whole);
  } else if (!is_x87_untouched()) {
    fesetenv(FE_DFL_ENV);
  }
  if (_mm_getcsr() != host->sse) {
    _mm_setcsr(host->sse);
  }
}
#else
typedef fenv_t host_state;

static inline void leave_host(host_state *host) {
  fegetenv(host);
  fesetenv(FE_DFL_ENV);
}

static inline void return_to_host(const host_state *host) { fesetenv(host); }
#endif

#endif
