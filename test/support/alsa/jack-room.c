// Plays a room between JACK ports, in real time: jack-room SERVER RESPONSE SOURCE, both files raw floats.
// Each line on stdin is the fader's gain. On stdout go frames of three floats: source, microphone and loudspeaker.
#include <jack/jack.h>
#include <jack/ringbuffer.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_TAPS = 1024, MOST_SOURCE = 1 << 22 };

static float response[MOST_TAPS], history[2 * MOST_TAPS], source[MOST_SOURCE];
static size_t source_length, source_at, history_at;
static volatile float fader;
static jack_port_t *microphones[2], *loudspeakers[2];
static jack_ringbuffer_t *tape;

static int process(jack_nframes_t count, void *unused) {
  const float *played = jack_port_get_buffer(loudspeakers[0], count);
  float *heard = jack_port_get_buffer(microphones[0], count), *second = jack_port_get_buffer(microphones[1], count);
  for (jack_nframes_t i = 0; i < count; i++) {
    history_at = (history_at + MOST_TAPS - 1) % MOST_TAPS;
    history[history_at] = history[history_at + MOST_TAPS] = fader * fmaxf(-1, fminf(1, played[i]));
    float feedback = 0;
    for (size_t tap = 0; tap < MOST_TAPS; tap++) feedback += response[tap] * history[history_at + tap];
    heard[i] = fmaxf(-1, fminf(1, source[source_at] + feedback));
    second[i] = source[(source_at + source_length / 2) % source_length];
    const float frame[] = {source[source_at], heard[i], played[i]};
    if (jack_ringbuffer_write_space(tape) >= sizeof frame) jack_ringbuffer_write(tape, (char *)frame, sizeof frame);
    source_at = (source_at + 1) % source_length;
  }
  return 0;
}

static void *write_tape(void *unused) {
  static char bytes[1 << 20];
  for (;; usleep(20000)) {
    fwrite(bytes, 1, jack_ringbuffer_read(tape, bytes, sizeof bytes), stdout);
    fflush(stdout);
  }
  return NULL;
}

static size_t load(const char *path, float *samples, size_t most) {
  FILE *file = fopen(path, "rb");
  return file ? fread(samples, sizeof(float), most, file) : 0;
}

int main(int count, char **args) {
  if (count != 4 || !load(args[2], response, MOST_TAPS) || !(source_length = load(args[3], source, MOST_SOURCE))) return 2;
  jack_client_t *client;
  for (int tries = 0; !(client = jack_client_open("room", JackNoStartServer | JackServerName, NULL, args[1])); tries++) {
    if (tries == 600) return 1;
    usleep(50000);
  }
  const char *names[] = {"microphone1", "microphone2", "loudspeaker1", "loudspeaker2"};
  for (int i = 0; i < 2; i++) {
    microphones[i] = jack_port_register(client, names[i], JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    loudspeakers[i] = jack_port_register(client, names[2 + i], JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  }
  tape = jack_ringbuffer_create(1 << 23);
  jack_set_process_callback(client, process, NULL);
  if (jack_activate(client)) return 1;
  pthread_t writer;
  pthread_create(&writer, NULL, write_tape, NULL);
  for (float gain; scanf("%f", &gain) == 1;) fader = gain;
  jack_client_close(client);
  _exit(0);
}
