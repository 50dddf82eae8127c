import type { VNode } from 'preact';
import type { Colour } from '../state/theme.ts';

export interface LegendEntry {
  label: string;
  colour: Colour;
  look?: 'line' | 'dashed' | 'area' | 'dots';
  reading?: string;
}

export function Legend({ entries }: { entries: LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(({ label, colour, look = 'line', reading }) => (
        <li key={label}>
          <i class={`key-${look}`} style={{ color: `var(--${colour})` }} />
          {label}
          {reading && <b>{reading}</b>}
        </li>
      ))}
    </ul>
  );
}
