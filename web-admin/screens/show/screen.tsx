import type { VNode } from 'preact';
import { Card } from '../../components/card.tsx';
import { SettingControl } from '../../components/setting-control.tsx';
import { Spectrum } from '../../plots/spectrum.tsx';
import { channelPath } from '../../state/channel.ts';

export default function ShowScreen(): VNode {
  return (
    <Card title="Spectrum">
      <Spectrum />
      <SettingControl path={channelPath('outputGainDb')} />
    </Card>
  );
}
