/** Seeded noise: the same seed gives the same numbers on every machine. */
export class Random {
  private readonly state = new Int32Array(1);

  constructor(seed: number) {
    this.state[0] = seed;
  }

  /** Uniform in [0, 1): a Weyl sequence through an integer hash, so that neighbouring seeds are unrelated. */
  uniform(): number {
    this.state[0] += 0x9e3779b9;
    let bits = this.state[0];
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  /** Normal, with unit variance. */
  gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
