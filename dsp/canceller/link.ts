/** What a channel and the canceller tell each other, once a quantum. */
export class CancellerLink {
  // From the channel.
  muted = false;
  /** False in bypass, mute and a measurement. */
  suppressing = true;
  /** The most that the channel amplifies, by its settings. */
  forwardGainDb = 0.5;
  /** What the guard has taken. */
  guardDb = 0.5;
  /** The guard has just proved a howl. The canceller clears it. */
  howled = false;
  /** The shift as it is now. */
  shiftHz = 0.5;

  // From the canceller.
  /** How far the loop stands over the bare limit. */
  boughtDb = 0.5;
  /** Gain to hold back until the model has proved true. */
  heldDb = 0.5;
  wantedShiftHz = 0.5;
  /** The model has the loop in hand again. The channel clears it. */
  caughtUp = false;

  constructor() {
    this.forwardGainDb = this.guardDb = this.shiftHz = this.boughtDb = this.heldDb = this.wantedShiftHz = 0;
  }
}
