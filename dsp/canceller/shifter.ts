import type { ChannelSettings } from '../settings.ts';
import type { Lanes, Stage } from '../stage.ts';
import { quadratureSections } from './hilbert.ts';
import type { CancellerLink } from './link.ts';
import { T } from './tuning.ts';

export class Shifter implements Stage {
  private readonly c: Float64Array;
  private readonly s = new Float64Array(48);
  private angle = 0.5;
  private hz = 0.5;
  private n = 0;
  private last = 0.5;
  constructor(sampleRateHz: number, _link: CancellerLink) {
    this.c = quadratureSections(8, 50, sampleRateHz);
    this.last = 0;
  }
  configure(settings: ChannelSettings): void {
    this.hz = settings.preset === 'music' ? T.mshift : T.shift;
  }
  process(lanes: Lanes, from: number, to: number): void {
    if (this.hz === 0) return;
    const x = lanes[0];
    const { s, c } = this;
    const w = (2 * Math.PI * this.hz) / 48000;
    let co = Math.cos(this.angle), si = Math.sin(this.angle);
    const cw = Math.cos(w), sw = Math.sin(w);
    for (let i = from; i < to; i++) {
      let a = x[i], b = this.last;
      this.last = a;
      const o = (i & 1) * 8;
      for (let j = 0; j < 8; j += 2) {
        const ya = c[j] * a + s[o + j]; s[o + j] = c[j] * ya - a; a = ya;
        const yb = c[j + 1] * b + s[o + j + 1]; s[o + j + 1] = c[j + 1] * yb - b; b = yb;
      }
      x[i] = a * co - b * si;
      const t = co * cw - si * sw; si = si * cw + co * sw; co = t;
    }
    this.angle += w * (to - from);
  }
  tick(): void {}
}
