import type { VNode } from 'preact';
import type { Level } from '../../dsp/control/protocol.ts';
import { clamp } from '../../dsp/math/units.ts';
import { formatDb, formatDbfs } from '../lib/format.ts';
import type { Tone } from './card.tsx';

const FLOOR_DBFS = -72;
const HOT_DBFS = -6;

interface MeterProps {
  label: string;
  /** From 0 to 1. */
  share: number;
  /** A second, fainter bar behind the first. */
  peakShare?: number;
  words: string;
  tone?: Tone;
  fromRight?: boolean;
}

export function Meter({ label, share, peakShare = 0, words, tone = 'good', fromRight }: MeterProps): VNode {
  const scale = (part: number): { transform: string } => ({ transform: `scaleX(${clamp(part, 0, 1).toFixed(3)})` });
  return (
    <div class={`meter tone-${tone}`}>
      <span>{label}</span>
      <span class={fromRight ? 'bar from-right' : 'bar'}>
        <i class="peak" style={scale(peakShare)} />
        <i style={scale(share)} />
      </span>
      <span class="reading">{words}</span>
    </div>
  );
}

export function LevelMeter({ label, level }: { label: string; level: Level }): VNode {
  const { peakDbfs, rmsDbfs, clipped } = level;
  return (
    <Meter
      label={label}
      share={1 - rmsDbfs / FLOOR_DBFS}
      peakShare={1 - peakDbfs / FLOOR_DBFS}
      tone={clipped ? 'bad' : peakDbfs > HOT_DBFS ? 'warn' : 'good'}
      words={clipped ? 'Clipping' : peakDbfs < FLOOR_DBFS ? 'Silent' : formatDbfs(peakDbfs)}
    />
  );
}

interface ReductionProps {
  label: string;
  /** Positive when gain is being taken away. */
  reductionDb: number;
  rangeDb?: number;
}

/** Grows from the right, as on a mixing desk. */
export function ReductionMeter({ label, reductionDb, rangeDb = 24 }: ReductionProps): VNode {
  return <Meter label={label} share={reductionDb / rangeDb} words={formatDb(-reductionDb)} tone="warn" fromRight />;
}
