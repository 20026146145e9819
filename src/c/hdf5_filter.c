/* libh5kinetic.so, the plugin through which any HDF5 program reads a compressed file. It only decodes: HDF5 would
 * decode and recode a chunk that is partly written, and each time the error would grow past its bound.
 *
 * It links to no HDF5, since a process may hold several. So it states the little of H5Zpublic.h that it needs. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "kinetic.h"

enum { FILTER_ID = 45803, CLASS_VERSION = 1, FILTER_PLUGIN = 0, READING = 0x0100 };

typedef struct {
  int version;
  int id;
  unsigned has_encoder;
  unsigned has_decoder;
  const char *name;
  int (*can_apply)(int64_t properties, int64_t type, int64_t space);
  int (*set_local)(int64_t properties, int64_t type, int64_t space);
  size_t (*filter)(unsigned flags, size_t count, const unsigned parameters[], size_t length, size_t *room,
                   void **buffer);
} filter_class;

/* An error, and not a plain no, which HDF5 would take as leave to skip an optional filter. */
static int refuse(int64_t properties, int64_t type, int64_t space) {
  (void)properties;
  (void)type;
  (void)space;
  return -1;
}

typedef struct {
  void *(*allocate)(size_t size, bool clear);
  int (*release)(void *memory);
} allocator;

/* HDF5 frees a filter's buffer, so it should come from the HDF5 that called. One that hides its own uses malloc. */
static allocator allocator_of(void *caller) {
  allocator found = {NULL, NULL};
  Dl_info where;
  void *library = dladdr(caller, &where) ? dlopen(where.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
  if (library != NULL) {
    *(void **)&found.allocate = dlsym(library, "H5allocate_memory");
    *(void **)&found.release = dlsym(library, "H5free_memory");
    dlclose(library);
  }
  return found.allocate != NULL && found.release != NULL ? found : (allocator){NULL, NULL};
}

static void release(allocator host, void *memory) {
  if (host.release != NULL) {
    host.release(memory);
  } else {
    free(memory);
  }
}

/* Returns the length of the new buffer, or 0 for an error. */
static size_t decode(unsigned flags, size_t count, const unsigned parameters[], size_t length, size_t *room,
                     void **buffer) {
  size_t values = 0;
  if ((flags & READING) == 0 || kinetic_chunk_length(parameters, count, &values) != KINETIC_OK) {
    return 0;
  }

  allocator host = allocator_of(__builtin_return_address(0));
  double *f = host.allocate != NULL ? host.allocate(values * sizeof *f, false) : malloc(values * sizeof *f);
  if (f == NULL || kinetic_chunk_decode(parameters, count, *buffer, length, f, values) != KINETIC_OK) {
    release(host, f);
    return 0;
  }

  release(host, *buffer);
  *buffer = f;
  *room = values * sizeof *f;
  return *room;
}

int H5PLget_plugin_type(void) { return FILTER_PLUGIN; }

const void *H5PLget_plugin_info(void) {
  static const filter_class filter = {CLASS_VERSION, FILTER_ID, 0, 1, "kinetic", refuse, NULL, decode};
  return &filter;
}
