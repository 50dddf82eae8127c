import type { ControlPort } from '../control/port.ts';
import { MOST_PLANNED_NOTCHES } from './calibrate.ts';
import { checkRange } from './check-range.ts';
import { MeasureError } from './failure.ts';
import type { Consent, RingOut } from './protocol.ts';
import { HIGHEST_TARGET_DB } from './protocol.ts';
import type { Outcome, Work } from './runner.ts';
import type { Session, Steps } from './session.ts';
import { rounded } from './statistics.ts';
import { STEP_SECONDS, Trial } from './trial.ts';

const START_UNDER_DB = 2;
const STEP_DB = 0.5;
/** A gain that still rings after so many nudges is more than notches can buy. */
const MOST_NUDGES = 8;
/** Time for a ring to grow until the detector is sure of it. */
const RINGING_SECONDS = 1;

const notchIds = (port: ControlPort): number[][] => port.channels().map(({ notches }) => notches.map(({ id }) => id));

function* holds(session: Session, trial: Trial): Steps<boolean> {
  for (let nudges = 0; nudges < MOST_NUDGES; nudges++) {
    if (!(yield* trial.nudge())) return true;
    yield* session.wait(RINGING_SECONDS);
    yield* trial.awaitGuard();
  }
  return false;
}

/** The classic way: the gain rises until it is `targetDb` over the bare limit, and each ring gets a fixed notch. */
function* ringOut(session: Session, targetDb: number, louder: boolean): Steps<RingOut> {
  const { port } = session;
  const before = notchIds(port);
  const added = (): number[][] =>
    notchIds(port).map((ids, channel) => ids.filter((id) => !before[channel]?.includes(id)));
  const secondsFor = (db: number): number => (1 + db / STEP_DB) * 1.5 * STEP_SECONDS;
  const trial = new Trial(session);
  try {
    const patch = { 'notches.mode': 'setup', 'canceller.mode': 'off' };
    const { bareDb, notchedDb } = yield* trial.begin(patch, louder, secondsFor(START_UNDER_DB + targetDb));
    session.step = 'ringingOut';
    const startDb = Math.min(targetDb, Math.floor(notchedDb - bareDb)) - START_UNDER_DB;
    yield* trial.restartAt(bareDb + startDb, false);
    let reachedDb: number | null = null;
    for (let stepDb = startDb; reachedDb !== targetDb; stepDb = Math.min(targetDb, stepDb + STEP_DB)) {
      session.expect(secondsFor(targetDb - stepDb));
      trial.setGain(bareDb + stepDb, false);
      if (!(yield* holds(session, trial))) break;
      reachedDb = stepDb;
      if (notchIds(port).some((ids) => ids.length >= MOST_PLANNED_NOTCHES)) break;
    }
    yield* session.openLoop();
    if (reachedDb === null) throw new MeasureError('ringsAlready');
    const marginDb = rounded(bareDb + reachedDb, 1);
    return { targetDb, reachedDb: rounded(reachedDb, 1), marginDb, notchesAdded: added().flat().length };
  } catch (error) {
    for (const [channel, ids] of added().entries())
      for (const id of ids) port.send({ type: 'notches.remove', channel, id });
    throw error;
  } finally {
    trial.end();
  }
}

export function ringOutWork({ targetDb, louder = false }: Consent & { targetDb: number }): Work {
  checkRange('targetDb', targetDb, 1, HIGHEST_TARGET_DB);
  return {
    task: 'ringOut',
    leased: true,
    *steps(session: Session): Steps<Outcome> {
      return { event: 'rungOut', ...(yield* ringOut(session, targetDb, louder)) };
    },
  };
}
