/** Beyond this share of real time, a busy moment becomes a dropout. */
const MOST_LOAD = 0.7;
/** A single slow second is somebody else's doing, or the compiler's. */
const STRIKES = 3;
const SHORTENED_SHARE = 0.7;
const SHORTEST_SECONDS = 0.15;

/** Decides, on the control side, when the machine needs a shorter model. */
export class LoadWatch {
  private strikes = 0;

  /** Once a second. Gives the length to shorten to, or `null`. */
  note(load: number, modelSeconds: number): number | null {
    this.strikes = load > MOST_LOAD ? this.strikes + 1 : 0;
    const shorter = Math.round(100 * SHORTENED_SHARE * modelSeconds) / 100;
    if (this.strikes < STRIKES || shorter < SHORTEST_SECONDS) return null;
    this.strikes = 0;
    return shorter;
  }
}
