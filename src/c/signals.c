/* Linked into the core with --wrap, in place of the calls by which the .NET runtime would take over the host's signals.
 *
 * The runtime would ignore SIGPIPE, turn SIGSEGV and SIGFPE into exceptions, and stop threads for a collection with
 * SIGRTMIN. Without that signal, a collection waits for each running call to end or allocate. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stddef.h>

int __real_sigaction(int number, const struct sigaction *action, struct sigaction *old);

int __wrap_sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  (void)action;
  return __real_sigaction(number, NULL, old);
}

sighandler_t __wrap_signal(int number, sighandler_t handler) {
  (void)number;
  (void)handler;
  return SIG_DFL;
}

int __wrap_pthread_kill(pthread_t thread, int number) {
  (void)thread;
  (void)number;
  return 0;
}
