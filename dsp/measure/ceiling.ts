import { clamp, SILENCE_DB } from '../math/units.ts';
import { checkRange } from './check-range.ts';
import { MeasureError } from './failure.ts';
import type { CeilingAdvice } from './protocol.ts';
import type { Outcome, Work } from './runner.ts';
import type { Session, Steps } from './session.ts';
import { rounded } from './statistics.ts';

/** The show will be a little louder than the rehearsal. */
const HEADROOM_DB = 3;
const HIGHEST_CEILING_DBFS = -1;
const QUIETEST_PEAK_DBFS = -50;
/** The meters hold a peak for twice as long. */
const GLANCE_SECONDS = 0.05;

/** Watches the loudest wanted programme, and advises a ceiling just over it. It changes nothing. */
function* findCeiling(session: Session, seconds: number): Steps<CeilingAdvice> {
  const { port } = session;
  session.expect(seconds);
  const peaksDbfs = port.channels().map(() => SILENCE_DB);
  while (session.seconds < seconds) {
    yield* session.wait(GLANCE_SECONDS);
    for (const [channel, { output, limiterReductionDb, guardReductionDb }] of port.channels().entries()) {
      if (guardReductionDb > 0.5) throw new MeasureError('howled');
      // What today's ceiling takes off is wanted too.
      const peakDbfs = Math.max(...output.map((level) => level.peakDbfs)) + limiterReductionDb;
      peaksDbfs[channel] = rounded(Math.max(peaksDbfs[channel], peakDbfs), 1);
    }
  }
  const ceilingsDbfs = peaksDbfs.map((peakDbfs) =>
    peakDbfs < QUIETEST_PEAK_DBFS ? null : clamp(Math.ceil(peakDbfs + HEADROOM_DB), -60, HIGHEST_CEILING_DBFS),
  );
  if (ceilingsDbfs.every((ceiling) => ceiling === null)) throw new MeasureError('noProgramme');
  return { peaksDbfs, ceilingsDbfs };
}

export function ceilingWork({ seconds }: { seconds: number }): Work {
  checkRange('seconds', seconds, 1, 120);
  return {
    task: 'ceiling',
    silent: true,
    *steps(session: Session): Steps<Outcome> {
      return { event: 'ceilingFound', ...(yield* findCeiling(session, seconds)) };
    },
  };
}
