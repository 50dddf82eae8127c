/** What a channel and the canceller tell each other, once a quantum. */
export class CancellerLink {
  // From the channel.
  muted = false;
  /** False in bypass, mute and a measurement. */
  suppressing = true;
  /** The most that the channel amplifies, by its settings. */
  forwardGainDb = 0;

  // From the canceller.
  /** How far the loop stands over the bare limit. */
  boughtDb = 0;
  /** Gain to hold back until the model has proved true. */
  heldDb = 0;
}
