/* Preloaded. What a library holds in its own variables would count as leaked once it is unloaded,
 * as Mesa's drivers are with each GL display, and the report could not even name it. */
#include <dlfcn.h>

int dlclose(void* handle) {
  (void)handle;
  return 0;
}
