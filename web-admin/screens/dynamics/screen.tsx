import type { VNode } from 'preact';
import { CurveCard } from './curve-card.tsx';
import { DetailsCard } from './details-card.tsx';
import { PresetsCard } from './presets-card.tsx';
import { ThresholdsCard } from './thresholds-card.tsx';
import './dynamics.css';

export default function DynamicsScreen(): VNode {
  return (
    <>
      <div class="column">
        <PresetsCard />
        <ThresholdsCard />
      </div>
      <div class="column">
        <CurveCard />
        <DetailsCard />
      </div>
    </>
  );
}
