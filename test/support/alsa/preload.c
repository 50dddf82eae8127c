// Preloaded into the product under test.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <jack/jack.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Shows the test card where the kernel would describe a real one.
int open64(const char *path, int flags, ...) {
  static int (*real)(const char *, int, ...);
  if (!real) real = dlsym(RTLD_NEXT, "open64");
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  char moved[PATH_MAX];
  int is_sound = strncmp(path, "/proc/asound/", 13) == 0 || strncmp(path, "/sys/class/sound/", 17) == 0;
  if (!is_sound || !getenv("TEST_CARD_ROOT")) return real(path, flags, mode);
  snprintf(moved, sizeof moved, "%s%s", getenv("TEST_CARD_ROOT"), path);
  return real(moved, flags, mode);
}

// Gives the private server's name to ALSA's plugin alone. The audio library looks up libjack by itself, past this.
jack_client_t *jack_client_open(const char *name, jack_options_t options, jack_status_t *status, ...) {
  jack_client_t *(*real)(const char *, jack_options_t, jack_status_t *, ...) =
      dlsym(dlopen("libjack.so.0", RTLD_NOW), "jack_client_open");
  return real(name, JackNoStartServer | JackServerName, status, getenv("TEST_JACK_SERVER"));
}
