import type { VNode } from 'preact';
import type { Level } from '../../../dsp/control/protocol.ts';
import { SILENCE_DB } from '../../../dsp/math/units.ts';
import { Card } from '../../components/card.tsx';
import { LevelMeter, ReductionMeter } from '../../components/meter.tsx';
import { useInView } from '../../lib/use-in-view.ts';
import { channelStatus } from '../../state/channel.ts';

const SILENT: Level[] = [{ peakDbfs: SILENCE_DB, rmsDbfs: SILENCE_DB, clipped: false }];

const lanes = (name: string, levels = SILENT): VNode[] =>
  levels.map((level, lane) => (
    <LevelMeter key={name + lane} label={levels.length > 1 ? `${name} ${'LR'[lane]}` : name} level={level} />
  ));

function Meters(): VNode {
  const [element, inView] = useInView<HTMLDivElement>();
  const status = inView ? channelStatus.value : channelStatus.peek();
  return (
    <div ref={element} class="meters">
      {lanes('In', status?.input)}
      {lanes('Out', status?.output)}
      <h3 class="hint">Gain reduction</h3>
      <ReductionMeter label="Dynamics" reductionDb={status?.dynamics.reductionDb ?? 0} />
      <ReductionMeter label="Guard" reductionDb={status?.guardReductionDb ?? 0} />
      <ReductionMeter label="Limiter" reductionDb={status?.limiterReductionDb ?? 0} />
    </div>
  );
}

export const LevelsCard = (): VNode => (
  <Card title="Levels">
    <Meters />
  </Card>
);
