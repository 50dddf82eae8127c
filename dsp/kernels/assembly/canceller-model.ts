// The model's two hot loops, which run for every partition in every block.
import { ROW, SPECTRUM_BYTES } from './canceller-layout';
import { plus, productDifference, productSum, times } from './vector';

/** response += variance · conj(frame) · surprise; information += power · weight. */
export function learn(partition: usize, frame: usize, lesson: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const to = partition + i;
    const frameRe = v128.load(frame + i, 2 * ROW);
    const frameIm = v128.load(frame + i, 3 * ROW);
    const surpriseRe = v128.load(lesson + i);
    const surpriseIm = v128.load(lesson + i, ROW);
    const variance = v128.load(to, 2 * ROW);
    const stepRe = times(variance, productSum(frameRe, surpriseRe, frameIm, surpriseIm));
    const stepIm = times(variance, productDifference(frameRe, surpriseIm, frameIm, surpriseRe));
    const information = times(v128.load(frame + i, 4 * ROW), v128.load(lesson + i, 2 * ROW));
    v128.store(to, plus(v128.load(to), stepRe));
    v128.store(to, plus(v128.load(to, ROW), stepIm), ROW);
    v128.store(to, plus(v128.load(to, 3 * ROW), information), 3 * ROW);
  }
}

/** prediction += response · frame; its variance += variance · power. */
export function predict(partition: usize, frame: usize, sum: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const to = sum + i;
    const re = v128.load(partition + i);
    const im = v128.load(partition + i, ROW);
    const frameRe = v128.load(frame + i);
    const frameIm = v128.load(frame + i, ROW);
    const variance = times(v128.load(partition + i, 2 * ROW), v128.load(frame + i, 4 * ROW));
    v128.store(to, plus(v128.load(to), productDifference(re, frameRe, im, frameIm)));
    v128.store(to, plus(v128.load(to, ROW), productSum(re, frameIm, im, frameRe)), ROW);
    v128.store(to, plus(v128.load(to, 2 * ROW), variance), 2 * ROW);
  }
}

/** `learn` from one frame, then `predict` from another, in one pass over the partition. */
export function learnAndPredict(partition: usize, taught: usize, lesson: usize, frame: usize, sum: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const to = partition + i;
    const taughtRe = v128.load(taught + i, 2 * ROW);
    const taughtIm = v128.load(taught + i, 3 * ROW);
    const surpriseRe = v128.load(lesson + i);
    const surpriseIm = v128.load(lesson + i, ROW);
    const variance = v128.load(to, 2 * ROW);
    const re = plus(v128.load(to), times(variance, productSum(taughtRe, surpriseRe, taughtIm, surpriseIm)));
    const im = plus(v128.load(to, ROW), times(variance, productDifference(taughtRe, surpriseIm, taughtIm, surpriseRe)));
    const information = times(v128.load(taught + i, 4 * ROW), v128.load(lesson + i, 2 * ROW));
    const frameRe = v128.load(frame + i);
    const frameIm = v128.load(frame + i, ROW);
    const total = sum + i;
    v128.store(to, re);
    v128.store(to, im, ROW);
    v128.store(to, plus(v128.load(to, 3 * ROW), information), 3 * ROW);
    v128.store(total, plus(v128.load(total), productDifference(re, frameRe, im, frameIm)));
    v128.store(total, plus(v128.load(total, ROW), productSum(re, frameIm, im, frameRe)), ROW);
    v128.store(total, plus(v128.load(total, 2 * ROW), times(variance, v128.load(frame + i, 4 * ROW))), 2 * ROW);
  }
}
