import { clamp } from '../../dsp/math/units.ts';

/** How values lie along a slider or an axis. */
export interface Travel {
  min: number;
  max: number;
  /** Equal ratios take equal distances. `min` must be above 0. */
  log?: boolean;
}

/** 0 at `min` and 1 at `max`, and beyond them outside. */
export const shareOf = ({ min, max, log }: Travel, value: number): number =>
  log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);

export const valueAtShare = ({ min, max, log }: Travel, share: number): number =>
  log ? min * (max / min) ** share : min + share * (max - min);

/** The largest of 1, 2 and 5 times a power of ten that is no more than `size`. */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size) + 1e-9);
  return power * ([5, 2].find((factor) => factor * power <= size * (1 + 1e-9)) ?? 1);
}

/** The step of a slider near `value`: a round figure that a finger can still hit. */
export const stepNear = (travel: Travel, value: number): number =>
  roundStep(travel.log ? value / 20 : (travel.max - travel.min) / 80);

export const snap = (travel: Travel, value: number, step: number): number =>
  clamp(Number((Math.round(value / step) * step).toPrecision(12)), travel.min, travel.max);

/** Round values along an axis, at most about `most` of them. */
export function ticksOf({ min, max, log }: Travel, most: number): number[] {
  const inside = (value: number): boolean => value >= min && value <= max;
  if (log && max / min >= 8) {
    const decades = Array.from({ length: Math.ceil(Math.log10(max / min)) + 1 }, (_, index) =>
      Number(`1e${Math.floor(Math.log10(min)) + index}`),
    );
    const sets = [[1, 2, 5], [1, 3], [1]].map((factors) =>
      decades.flatMap((decade) => factors.map((factor) => factor * decade)).filter(inside),
    );
    return sets.find((ticks) => ticks.length <= most) ?? sets[2];
  }
  const step = roundStep((2.49 * (max - min)) / most);
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}
