// The peer of the engine's benchmark: speexdsp's echo canceller on a recording of 16-bit pairs (heard, sent).
// Prints the CPU seconds of one pass.
#include <speex/speex_echo.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define FRAME 512

int main(int count, char **arguments) {
  int rate = 48000;
  FILE *file = count == 3 ? fopen(arguments[1], "rb") : NULL;
  if (!file) return 2;
  SpeexEchoState *state = speex_echo_state_init(FRAME, atoi(arguments[2]));
  speex_echo_ctl(state, SPEEX_ECHO_SET_SAMPLING_RATE, &rate);
  spx_int16_t pairs[2 * FRAME], heard[FRAME], sent[FRAME], left[FRAME];
  clock_t start = clock();
  while (fread(pairs, sizeof pairs, 1, file) == 1) {
    for (int i = 0; i < FRAME; i++) {
      heard[i] = pairs[2 * i];
      sent[i] = pairs[2 * i + 1];
    }
    speex_echo_cancellation(state, heard, sent, left);
  }
  printf("%f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
