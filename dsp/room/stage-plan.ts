import { dbToGain } from '../math/units.ts';
import { retime } from './interpolate.ts';
import { trueMargin } from './margin.ts';
import { generateResponse } from './responses.ts';
import type { RoomSettings } from './settings.ts';

const CROSSTALK_DB = -10;
const ROOM_KELVIN = 293.15;

/** By microphone, then by loudspeaker. */
export type Paths = Float32Array[][];

/** Adds responses of any lengths, each at its own gain. */
export function mix(terms: [Float32Array, number][]): Float32Array {
  const sum = new Float32Array(Math.max(...terms.map(([response]) => response.length)));
  for (const [response, gain] of terms) for (let i = 0; i < response.length; i++) sum[i] += gain * response[i];
  return sum;
}

/** A stereo pair carries its one microphone on both inputs. */
export const byInput = (paths: Paths): Paths => paths[0].map((_, input) => paths[input] ?? paths[0]);

/** Says where microphones and loudspeakers stand, as the responses between them. */
export class StagePlan {
  private readonly sampleRateHz: number;
  private readonly seed: number;
  private readonly given: Float32Array | undefined;
  private readonly unityGains = new Map<string, number>();

  constructor(sampleRateHz: number, seed: number, given?: Float32Array) {
    this.sampleRateHz = sampleRateHz;
    this.seed = seed;
    this.given = given;
  }

  /** Scaled so that the cold room, with one microphone at the first position, has a margin of 0 dB. */
  paths(settings: RoomSettings): Paths {
    const { room, layout, warmerByC } = settings;
    const paths = this.unscaled(settings);
    const key = `${room} ${layout}`;
    let unity = this.unityGains.get(key);
    if (unity === undefined) {
      const usual = settings.position === 1 && !settings.secondMicrophone;
      const reference = usual ? paths : this.unscaled({ ...settings, position: 1, secondMicrophone: false });
      unity = dbToGain(trueMargin({ sampleRateHz: this.sampleRateHz, paths: byInput(reference) }).marginDb);
      this.unityGains.set(key, unity);
    }
    const speed = Math.sqrt(1 + warmerByC / ROOM_KELVIN);
    return paths.map((row) => row.map((path) => retime(mix([[path, unity]]), speed, 0)));
  }

  private unscaled({ room, layout, position, secondMicrophone }: RoomSettings): Paths {
    const response = (microphone: number, loudspeaker: number): Float32Array => {
      const spot = (position - 1) * 8 + microphone * 2 + loudspeaker;
      // Of a given room only one spot is known, so the others are that one, further away.
      if (this.given) return retime(this.given, 1 - 0.003 * spot, 23 * spot);
      return generateResponse(room, this.sampleRateHz, this.seed, spot);
    };
    const microphones = layout === 'twoWedges' ? [0, 1] : [0];
    const loudspeakers = layout === 'single' ? [0] : [0, 1];
    return microphones.map((microphone) =>
      loudspeakers.map((loudspeaker) => {
        const gain = layout === 'twoWedges' && microphone !== loudspeaker ? dbToGain(CROSSTALK_DB) : 1;
        const heard = secondMicrophone && microphone === 0 ? [0, 2] : [microphone];
        return mix(heard.map((each) => [response(each, loudspeaker), gain]));
      }),
    );
  }
}
