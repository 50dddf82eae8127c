import { RESPONSE_LIMITS } from './limits.ts';

const LEAD_SECONDS = 2;
const LONGEST_SECONDS = 40;

/** Keeps the stretch of a stream that begins shortly before its loudest sample, which is where a decay would be. */
export class Excerpt {
  startFrame = 0;
  private readonly leadFrames: number;
  private readonly mostFrames: number;
  private readonly channelCount: number;
  private peak = 0;
  private seenFrames = 0;
  private kept: Float32Array[][] = [];
  private keptFrames = 0;
  /** The newest blocks: the lead, should the next one be the loudest. */
  private readonly recent: Float32Array[][] = [];
  private recentFrames = 0;

  constructor(sampleRate: number, channelCount: number) {
    this.channelCount = channelCount;
    this.mostFrames = Math.min(LONGEST_SECONDS * sampleRate, RESPONSE_LIMITS.mostSamples / 2 / channelCount);
    this.leadFrames = Math.min(LEAD_SECONDS * sampleRate, this.mostFrames / 4);
  }

  add(block: Float32Array[], peak: number): void {
    const copy = block.map((channel) => channel.slice());
    const isLoudest = peak > this.peak;
    if (isLoudest) {
      this.peak = peak;
      this.kept = [...this.recent];
      this.keptFrames = this.recentFrames;
      this.startFrame = this.seenFrames - this.recentFrames;
    }
    const frames = block[0].length;
    if (isLoudest || this.keptFrames < this.mostFrames) {
      this.kept.push(copy);
      this.keptFrames += frames;
    }
    this.seenFrames += frames;
    this.recent.push(copy);
    this.recentFrames += frames;
    while (this.recentFrames - this.recent[0][0].length >= this.leadFrames) {
      this.recentFrames -= this.recent[0][0].length;
      this.recent.shift();
    }
  }

  channels(): Float32Array[] {
    return Array.from({ length: this.channelCount }, (_, index) => {
      const channel = new Float32Array(this.keptFrames);
      let at = 0;
      for (const block of this.kept) {
        channel.set(block[index], at);
        at += block[index].length;
      }
      return channel;
    });
  }
}
