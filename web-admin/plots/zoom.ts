import { clamp } from '../../dsp/math/units.ts';

/** The part of an axis that is shown, as shares of the whole. */
export interface View {
  from: number;
  span: number;
}

export const WHOLE: View = { from: 0, span: 1 };
const NARROWEST_SPAN = 1 / 2000;

/** Magnifies by `factor`, and brings what lay at the share `at` of the width to the share `to`. */
export function zoomed({ from, span }: View, factor: number, at: number, to = at): View {
  const next = clamp(span / factor, NARROWEST_SPAN, 1);
  return { from: clamp(from + at * span - to * next, 0, 1 - next), span: next };
}
