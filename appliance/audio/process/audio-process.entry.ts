import { isDeepStrictEqual } from 'node:util';
import type { Learned } from '../../../dsp/control/protocol.ts';
import type { EngineLink } from '../engine-link.ts';
import { JobRunner } from '../jobs/job-runner.ts';
import type { AudioLink } from '../link.ts';
import { AUDIO_NICENESS, setNiceness } from '../niceness.ts';
import { hostLink } from './link-host.ts';
import { parent, reportFailure, reportRisk, stayInTouch } from './parent.ts';

async function createLink(backEnd: string): Promise<EngineLink & AudioLink> {
  const { compute } = new JobRunner();
  if (backEnd === 'alsa') {
    setNiceness(AUDIO_NICENESS);
    const { AlsaLink } = await import('../alsa/alsa-link.ts');
    return new AlsaLink(compute, { die: reportFailure, risk: reportRisk });
  }
  const { SimulatedLink } = await import('../simulated/simulated-link.ts');
  return new SimulatedLink({ compute });
}

/** Keeps the supervisor's copy fresh for this process's successor. The model is large, and goes only when it is new. */
function reportLearning(link: AudioLink): void {
  let reported: Partial<Learned> = {};
  link.on('status', async ({ engine }) => {
    if (!engine) return;
    const { notches, loop } = await link.learned();
    if (!isDeepStrictEqual(notches, reported.notches)) parent.send({ kind: 'learned', learned: { notches } });
    if (loop !== reported.loop) parent.send({ kind: 'learned', learned: { loop } });
    reported = { notches, loop };
  });
}

const link = await createLink(process.argv[2]);
hostLink(link, parent);
reportLearning(link);
// An orderly exit would wait for audio threads that may never return.
stayInTouch(
  () => link.close(),
  () => process.kill(process.pid, 'SIGKILL'),
);
const endWait = link.on('status', () => {
  parent.send({ kind: 'ready' });
  endWait();
});
