import { Random } from '../math/random.ts';
import type { RoomSettings } from './settings.ts';

/**
 * Sound arrives from all sides, so a step away from the loudspeaker delays some arrivals and hastens others.
 * These are the cosines of the directions that the room tells apart. The direct sound comes from the first.
 */
export const DIRECTIONS = [1, 0.35, -0.3, -0.85];

const GRAIN = 64;

/** Shares a response out among `DIRECTIONS`, in overlapping grains, so that the parts add up to it exactly. */
export function splitByDirection(response: Float32Array, seed: number): Float32Array[] {
  const parts = DIRECTIONS.map(() => new Float32Array(response.length));
  const peak = response.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0);
  const directEnd = response.findIndex((tap) => Math.abs(tap) >= 0.3 * peak) + GRAIN;
  const random = new Random(seed);
  let fading = 0;
  for (let start = 0; start < response.length; start += GRAIN) {
    const rising = start < directEnd ? 0 : Math.floor(random.uniform() * DIRECTIONS.length);
    for (let i = start; i < Math.min(start + GRAIN, response.length); i++) {
      const along = (i - start) / GRAIN;
      const share = along * along * (3 - 2 * along);
      parts[rising][i] += share * response[i];
      parts[fading][i] += (1 - share) * response[i];
    }
    fading = rising;
  }
  return parts;
}

const GAITS = { stand: { metres: 0, hz: 0.2 }, sway: { metres: 0.03, hz: 0.2 }, walk: { metres: 0.5, hz: 0.1 } };
const SETTLING_METRES_PER_SECOND = 0.3;

/** Where the microphone is, along the line from the loudspeaker. It never leaps. */
export class Movement {
  metres = 0;
  private reachMetres = 0;
  private turns = 0;

  advance(movement: RoomSettings['movement'], seconds: number): void {
    const gait = GAITS[movement];
    const most = SETTLING_METRES_PER_SECOND * seconds;
    const gap = gait.metres - this.reachMetres;
    this.reachMetres = Math.abs(gap) <= most ? gait.metres : this.reachMetres + Math.sign(gap) * most;
    this.turns = this.reachMetres === 0 ? 0 : this.turns + gait.hz * seconds;
    this.metres = this.reachMetres * Math.sin(2 * Math.PI * this.turns);
  }

  get moving(): boolean {
    return this.reachMetres > 0;
  }
}
