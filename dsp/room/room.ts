import { dbToGain } from '../math/units.ts';
import { applyPatch } from '../schema/values.ts';
import { type LoopResponse, QUANTUM } from '../stage.ts';
import { Air, RING_LENGTH } from './air.ts';
import { retime } from './interpolate.ts';
import { type TrueMargin, trueMargin } from './margin.ts';
import { Microphone } from './microphone.ts';
import { DIRECTIONS, Movement, splitByDirection } from './movement.ts';
import { RoomNoise } from './noise.ts';
import { Performer } from './programme.ts';
import { SOUND_METRES_PER_SECOND } from './responses.ts';
import { defaultRoomSettings, OFF_DBFS, type RoomSettings, roomSchema } from './settings.ts';
import { byInput, mix, type Paths, StagePlan } from './stage-plan.ts';

export interface RoomOptions {
  sampleRateHz?: number;
  /** Chooses the room's details, the voice and the tune. */
  seed?: number;
  /** From loudspeaker to microphone, at any level and without the round trip. It replaces the generated room. */
  response?: Float32Array;
  /** The level, after the fader, that the loudspeaker cannot pass. It distorts more and more on the way there. */
  saturationDbfs?: number;
}

const PATH_SETTINGS = ['room', 'layout', 'position', 'secondMicrophone', 'warmerByC'] as const;
const INPUT_HISS_DBFS = -110;
const clip = (sample: number): number => Math.max(-1, Math.min(1, sample));
const pair = <Item>(make: (index: number) => Item): Item[] => [make(0), make(1)];

/** Everything outside the box. For each quantum: `capture`, run the box, then `play`. */
export class SimulatedRoom {
  readonly sampleRateHz: number;
  /** By input, the performer alone as the last `capture` gave it. */
  readonly source = pair(() => new Float32Array(QUANTUM));
  /** The performer waits, as one does while a room is being measured. */
  hushed = false;
  private current: RoomSettings;
  private readonly seed: number;
  private readonly saturation: number;
  private readonly plan: StagePlan;
  private readonly airs = pair(() => new Air());
  private readonly microphones = pair(() => new Microphone());
  private readonly noises: RoomNoise[];
  private readonly movement = new Movement();
  private readonly drive = new Float32Array(QUANTUM);
  private performers: Performer[];
  private paths: Paths;
  private loadedMoving = false;
  private at = 0;
  /** Gains at the end of the last quantum, from which the next one glides. */
  private inputGain: number;
  private outputGain: number;

  constructor(settings: Partial<RoomSettings> = {}, options: RoomOptions = {}) {
    const { sampleRateHz = 48000, seed = 1, response, saturationDbfs = 24 } = options;
    this.sampleRateHz = sampleRateHz;
    this.seed = seed;
    this.saturation = dbToGain(saturationDbfs);
    this.current = applyPatch(roomSchema, defaultRoomSettings(), settings);
    this.plan = new StagePlan(sampleRateHz, seed, response);
    this.noises = pair((index) => new RoomNoise(sampleRateHz, seed * 31 + index));
    this.performers = this.castPerformers();
    this.paths = this.plan.paths(this.current);
    this.inputGain = this.gainAt('before');
    this.outputGain = this.gainAt('after');
    this.loadAir();
  }

  get settings(): RoomSettings {
    return this.current;
  }

  /** Takes effect at the next quantum. Throws `InputError`, and changes nothing, if any entry is not allowed. */
  change(patch: Partial<RoomSettings>): void {
    const before = this.current;
    this.current = applyPatch(roomSchema, before, patch);
    if (before.programme !== this.current.programme) this.performers = this.castPerformers();
    if (PATH_SETTINGS.every((name) => before[name] === this.current[name])) return;
    this.paths = this.plan.paths(this.current);
    this.loadAir();
  }

  /** Fills a quantum of each of the box's inputs. */
  capture(inputs: readonly Float32Array[]): void {
    const { layout, microphoneMuted, programmeDbfs, noiseDbfs, humDbfs, roundTripSamples } = this.current;
    const wasAway = this.samplesFromHome();
    this.movement.advance(this.current.movement, QUANTUM / this.sampleRateHz);
    if (this.movement.moving !== this.loadedMoving) this.loadAir();
    const gain = this.gainAt('before');
    const glide = (gain - this.inputGain) / QUANTUM;
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      const source = this.source[index];
      if (index >= this.paths.length) {
        if (layout === 'stereo') source.set(this.source[0]);
        else source.fill(0);
        input.set(layout === 'stereo' ? inputs[0] : source);
        continue;
      }
      this.performers[index].fill(source, programmeDbfs > OFF_DBFS && !this.hushed ? dbToGain(programmeDbfs) : 0);
      input.set(source);
      this.microphones[index].hear(input, this.at - roundTripSamples, wasAway, this.samplesFromHome());
      if (!microphoneMuted) this.noises[index].addTo(input, noiseDbfs, humDbfs);
      for (let i = 0; i < source.length; i++) {
        const now = this.inputGain + glide * (i + 1);
        source[i] *= now;
        input[i] = clip(input[i] * now);
      }
      if (microphoneMuted) this.noises[index].addTo(input, INPUT_HISS_DBFS, OFF_DBFS);
    }
    this.inputGain = gain;
  }

  /** Takes a quantum of each of the box's outputs. */
  play(outputs: readonly Float32Array[]): void {
    const { drive, saturation } = this;
    const gain = this.gainAt('after');
    const glide = (gain - this.outputGain) / QUANTUM;
    for (let index = 0; index < this.paths[0].length; index++) {
      const output = outputs[index];
      for (let i = 0; i < drive.length; i++) {
        const driven = clip(output[i] || 0) * (this.outputGain + glide * (i + 1));
        const share = driven / saturation;
        drive[i] = driven / Math.sqrt(1 + share * share);
      }
      this.airs[index].play(drive, this.at);
    }
    for (const microphone of this.microphones) microphone.forget(this.at);
    this.outputGain = gain;
    this.at = (this.at + QUANTUM) % RING_LENGTH;
  }

  /** The way from the box's outputs to its inputs as it is right now, with the fader and the round trip. */
  loop(): LoopResponse {
    const gain = this.gainAt('before') * this.gainAt('after');
    const away = this.samplesFromHome();
    const { roundTripSamples } = this.current;
    const present = (path: Float32Array): Float32Array => {
      const parts = away === 0 ? [path] : splitByDirection(path, this.seed);
      return mix(
        parts.map((part, d) => {
          const delayed = new Float32Array(roundTripSamples + part.length);
          delayed.set(part, roundTripSamples);
          return [retime(delayed, 1, DIRECTIONS[d] * away), gain];
        }),
      );
    };
    return { sampleRateHz: this.sampleRateHz, paths: byInput(this.paths.map((row) => row.map(present))) };
  }

  /** The bare margin of `loop()`. */
  margin(): TrueMargin {
    return trueMargin(this.loop());
  }

  private gainAt(place: RoomSettings['faderPlace']): number {
    const { faderDb, faderPlace, microphoneMuted } = this.current;
    if (place === 'before' && microphoneMuted) return 0;
    return place === faderPlace ? dbToGain(faderDb) : 1;
  }

  private samplesFromHome(): number {
    return (this.movement.metres / SOUND_METRES_PER_SECOND) * this.sampleRateHz;
  }

  private castPerformers(): Performer[] {
    return pair((index) => new Performer(this.current.programme, this.sampleRateHz, this.seed + 1000 * index));
  }

  /** A microphone that stands still needs one convolution, where a moving one needs one for each direction. */
  private loadAir(): void {
    this.loadedMoving = this.movement.moving;
    for (let loudspeaker = 0; loudspeaker < this.paths[0].length; loudspeaker++) {
      const arrivals = this.paths.flatMap((row, microphone) => {
        const parts = this.loadedMoving ? splitByDirection(row[loudspeaker], this.seed) : [row[loudspeaker]];
        return parts.map((response, d) => ({ response, ring: this.microphones[microphone].rings[d] }));
      });
      this.airs[loudspeaker].load(arrivals);
    }
  }
}
