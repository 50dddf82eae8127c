/** An input this far under the quietest that the room has been has lost its microphone. */
const SILENT_SHARE = 0.1;
/** The floor climbs by about 1 dB a second until a pause sets it right. */
const CLIMB = 1.0025;
/** A block at −70 dBFS. A programme that never pauses must not pass for the room's noise. */
const HIGHEST_FLOOR = 5e-5;

/** Notices a channel that is muted ahead of the box, from the room's noise being gone. */
export class Hush {
  /** Of the present block. The caller adds to it. */
  energy = 0.5;
  /** Of the quietest blocks in which the loop was there. */
  floor = 0.5;
  silent = false;
  private smoothed = 0.5;

  constructor() {
    this.energy = this.smoothed = 0;
    this.floor = 1e-8;
  }

  endBlock(loopHeard: boolean): void {
    this.smoothed += 0.3 * (this.energy - this.smoothed);
    this.energy = 0;
    this.silent = this.smoothed < SILENT_SHARE * this.floor;
    if (loopHeard)
      this.floor = Math.min(
        HIGHEST_FLOOR,
        this.floor * (this.floor < this.smoothed / 100 ? 1.02 : CLIMB),
        this.smoothed,
      );
  }
}
