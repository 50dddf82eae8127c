// Preloaded, it moves the time of day by the seconds that the file TEST_CLOCK_FILE holds, as a 64-bit number.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static const volatile int64_t *jump;

__attribute__((constructor)) static void map_file(void) {
  int fd = open(getenv("TEST_CLOCK_FILE"), O_RDONLY);
  if (fd >= 0) jump = mmap(NULL, sizeof *jump, PROT_READ, MAP_SHARED, fd, 0);
  close(fd);
}

int clock_gettime(clockid_t clock, struct timespec *now) {
  int result = syscall(SYS_clock_gettime, clock, now);
  if (jump && clock == CLOCK_REALTIME) now->tv_sec += *jump;
  return result;
}

int gettimeofday(struct timeval *now, void *zone) {
  int result = syscall(SYS_gettimeofday, now, zone);
  if (jump) now->tv_sec += *jump;
  return result;
}
