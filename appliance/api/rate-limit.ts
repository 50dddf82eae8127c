const MOST_KEYS = 4096;

/** A token bucket for each key, by the steady clock: the wall clock of a Pi jumps. */
export class RateLimit {
  private readonly burst: number;
  private readonly perSecond: number;
  private readonly buckets = new Map<string, { tokens: number; atMs: number }>();

  constructor(burst: number, perSecond: number) {
    this.burst = burst;
    this.perSecond = perSecond;
  }

  /** Takes a token and gives 0, or else gives the seconds until there is one. */
  take(key = ''): number {
    const atMs = performance.now();
    const last = this.buckets.get(key) ?? { tokens: this.burst, atMs };
    const tokens = Math.min(this.burst, last.tokens + ((atMs - last.atMs) / 1000) * this.perSecond);
    this.buckets.delete(key);
    this.buckets.set(key, { tokens: tokens >= 1 ? tokens - 1 : tokens, atMs });
    if (this.buckets.size > MOST_KEYS) this.buckets.delete(this.buckets.keys().next().value as string);
    return tokens >= 1 ? 0 : Math.ceil((1 - tokens) / this.perSecond);
  }

  /** Returns the token of a try that turned out to be fair. */
  refund(key: string): void {
    const bucket = this.buckets.get(key);
    if (bucket) bucket.tokens += 1;
  }
}
