/* Checks that print nothing unless they fail. */
#include <kinetic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition)                                                         \
  do {                                                                            \
    if (!(condition)) {                                                           \
      printf("line %d: %s; %s\n", __LINE__, #condition, kinetic_error_message()); \
      exit(1);                                                                    \
    }                                                                             \
  } while (0)
#define OK(call) EXPECT((call) == KINETIC_OK)
#define REFUSED(call, cause) EXPECT((call) == KINETIC_ERROR_ARGUMENT && strstr(kinetic_error_message(), cause))
