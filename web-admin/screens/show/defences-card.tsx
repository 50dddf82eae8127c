import type { VNode } from 'preact';
import { Badge, Card } from '../../components/card.tsx';
import { useSteady } from '../../lib/use-steady.ts';
import { channel, channelStatus } from '../../state/channel.ts';
import { confirmed } from '../../state/settings.ts';
import { defencesOf } from './defences.ts';

export function DefencesCard(): VNode {
  const defences = useSteady(() => defencesOf(channelStatus.value, confirmed.value.settings.channels[channel.value]));
  return (
    <Card title="Defences">
      <ul class="list tight">
        {defences.map(({ name, state, detail, tone }) => (
          <li key={name}>
            <span class="grow">
              <span class="label">{name}</span> <span class="hint one-line">{detail}</span>
            </span>
            <Badge tone={tone}>{state}</Badge>
          </li>
        ))}
      </ul>
    </Card>
  );
}
