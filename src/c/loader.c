/* libkinetic.so. Ahead-of-time code is fixed to one instruction set, so this picks the widest build of the core that
 * the processor can run, and forwards each call to it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "floating_point.h"
#include "kinetic.h"

/* forwards.h is made from kinetic.h. It has FORWARD(name, parameters, arguments) for each function with a code. */
static struct {
#define FORWARD(name, parameters, arguments) int(*name) parameters;
#include "forwards.h"
#undef FORWARD
  const char *(*kinetic_error_message)(void);
} core;

static pthread_once_t loading = PTHREAD_ONCE_INIT;
static int is_forked;
static char folder[PATH_MAX] = ".";
static char failure[PATH_MAX + 256];

static const char *widest_build(void) {
#if defined(__x86_64__)
#define HAS __builtin_cpu_supports
  __builtin_cpu_init();
  if (!HAS("sse4.2") || !HAS("popcnt")) {
    return NULL;
  }
  if (!HAS("avx2") || !HAS("fma") || !HAS("bmi") || !HAS("bmi2")) {
    return "x86-64-v2";
  }
  if (!HAS("avx512f") || !HAS("avx512bw") || !HAS("avx512cd") || !HAS("avx512dq") || !HAS("avx512vl")) {
    return "x86-64-v3";
  }
  return "x86-64-v4";
#else
  return "armv8-a";
#endif
}

/* At once, since our own path may be relative, and the host may change its folder before its first call. */
__attribute__((constructor)) static void find_folder(void) {
  Dl_info self;
  if (dladdr(folder, &self) != 0 && realpath(self.dli_fname, folder) != NULL) {
    *strrchr(folder, '/') = '\0';
  }
}

static void resolve(void *library, const char *name, void *slot) {
  void *address = dlsym(library, name);
  memcpy(slot, &address, sizeof address);
  if (address == NULL) {
    snprintf(failure, sizeof failure, "The core in %s has no %s, so it is of another version.", folder, name);
  }
}

/* The core's threads do not survive a fork, and its locks may be held by them. So a child starts a core of its own. */
static void forget_core(void) {
  loading = (pthread_once_t)PTHREAD_ONCE_INIT;
  is_forked = 1;
}

/* dlopen would give back the parent's core for the same file, so this opens a copy in memory. */
static void *open_copy(const char *path) {
  /* The parent's core has taken its share of any limit on addresses, and one that cannot start ends the process. */
  struct rlimit addresses;
  if (getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur != RLIM_INFINITY) {
    return NULL;
  }

  int original = open(path, O_RDONLY | O_CLOEXEC);
  int copy = memfd_create("kinetic", MFD_CLOEXEC);
  ssize_t copied = 1;
  while (copied > 0) {
    copied = sendfile(copy, original, NULL, INT_MAX);
  }

  char name[64];
  snprintf(name, sizeof name, "/proc/%ld/fd/%d", (long)getpid(), copy);
  void *library = copied == 0 ? dlopen(name, RTLD_NOW | RTLD_LOCAL) : NULL;
  close(copy);
  close(original);
  return library;
}

static void load(void) {
  const char *build = widest_build();
  if (build == NULL) {
    snprintf(failure, sizeof failure, "This processor is too old: it lacks SSE4.2 or POPCNT.");
    return;
  }

  char path[PATH_MAX + 64];
  snprintf(path, sizeof path, "%s/libkinetic-%s.so", folder, build);
  if (!is_forked) {
    pthread_atfork(NULL, NULL, forget_core);
  }

  void *library = is_forked ? open_copy(path) : dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (library == NULL && is_forked) {
    snprintf(failure, sizeof failure,
             "This process was forked from one that had called Kinetic, and cannot start the library again. Start it "
             "afresh, as multiprocessing's 'spawn' method does, or fork before the first call, or use threads.");
    return;
  }
  if (library == NULL) {
    snprintf(failure, sizeof failure, "The core, which belongs beside libkinetic.so, cannot be loaded: %s", dlerror());
    return;
  }

  resolve(library, "kinetic_error_message", &core.kinetic_error_message);
#define FORWARD(name, parameters, arguments) resolve(library, #name, &core.name);
#include "forwards.h"
#undef FORWARD
}

static int is_loaded(void) {
  pthread_once(&loading, load);
  return failure[0] == '\0';
}

const char *kinetic_error_message(void) {
  host_state host;
  leave_host(&host);
  const char *message = is_loaded() ? core.kinetic_error_message() : failure;
  return_to_host(&host);
  return message;
}

#define FORWARD(name, parameters, arguments)                                  \
  int name parameters {                                                       \
    host_state host;                                                          \
    leave_host(&host);                                                        \
    int code = is_loaded() ? core.name arguments : KINETIC_ERROR_UNSUPPORTED; \
    return_to_host(&host);                                                    \
    return code;                                                              \
  }
#include "forwards.h"
