import './show.css';
import type { VNode } from 'preact';
import { Spectrum } from '../../plots/spectrum.tsx';
import { Waterfall } from '../../plots/waterfall.tsx';
import { simulated } from '../../state/live.ts';
import { DefencesCard } from './defences-card.tsx';
import { LevelsCard } from './levels-card.tsx';
import { MarginCard } from './margin-card.tsx';
import { NotchList } from './notch-list.tsx';
import { SimulationCard } from './simulation-card.tsx';
import { SoundCard } from './sound-card.tsx';

export default function ShowScreen(): VNode {
  return (
    <>
      <div class="show-top wide">
        <MarginCard />
        <section class="card" aria-label="Spectrum">
          <Spectrum below={<Waterfall />} />
        </section>
      </div>
      <div class="show-rest wide">
        <div class="column">
          {simulated.value && <SimulationCard />}
          <LevelsCard />
        </div>
        <DefencesCard />
        <SoundCard />
        <NotchList />
      </div>
    </>
  );
}
