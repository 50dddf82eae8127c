import { clamp } from '../../dsp/math/units.ts';
import { type Colour, colourOf } from '../state/theme.ts';
import type { Frame } from './axes.ts';

export interface Series {
  label: string;
  /** Rising. */
  x: ArrayLike<number>;
  /** `null` and NaN leave a gap. */
  y: ArrayLike<number | null>;
  colour: Colour;
  look?: 'line' | 'dashed' | 'area' | 'dots';
}

/** The first index whose value is at least `value`, or the last. */
function indexFrom(values: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function nearestValue({ x, y }: Series, at: number): number | null {
  const above = indexFrom(x, at);
  return y[above > 0 && at - x[above - 1] < x[above] - at ? above - 1 : above] ?? null;
}

/** Runs of points, in pixels. Of many points in one column only the extremes are kept, so no peak is lost. */
export function runsOf({ x, y }: Series, frame: Frame): [number, number][][] {
  const runs: [number, number][][] = [[]];
  const last = indexFrom(x, frame.xAt(frame.width));
  let column = Number.NaN;
  for (let index = Math.max(0, indexFrom(x, frame.xAt(0)) - 1); index <= last; index++) {
    const run = runs[runs.length - 1];
    const px = frame.x(x[index]);
    const py = clamp(frame.y(y[index] ?? Number.NaN), -10 * frame.height, 11 * frame.height);
    if (!Number.isFinite(px + py)) {
      if (run.length > 0) runs.push([]);
      column = Number.NaN;
    } else if (Math.round(px * 2) !== column) {
      column = Math.round(px * 2);
      run.push([px, py], [px, py]);
    } else {
      run[run.length - 2][1] = Math.min(run[run.length - 2][1], py);
      run[run.length - 1][1] = Math.max(run[run.length - 1][1], py);
    }
  }
  return runs.filter((run) => run.length > 0);
}

export function drawSeries(context: CanvasRenderingContext2D, frame: Frame, series: Series): void {
  const { colour, look } = series;
  context.strokeStyle = colourOf(colour);
  context.fillStyle = colourOf(colour, look === 'dots' ? 1 : 0.18);
  context.lineWidth = 1.5;
  context.setLineDash(look === 'dashed' ? [5, 4] : []);
  for (const run of runsOf(series, frame)) {
    context.beginPath();
    for (const [x, y] of run) context.lineTo(x, y);
    if (look !== 'dots') context.stroke();
    if (look === 'area') {
      context.lineTo(run[run.length - 1][0], frame.height);
      context.lineTo(run[0][0], frame.height);
      context.fill();
    }
    for (const [x, y] of look === 'dots' ? run : []) {
      context.beginPath();
      context.arc(x, y, 3.5, 0, 2 * Math.PI);
      context.fill();
    }
  }
  context.setLineDash([]);
}
