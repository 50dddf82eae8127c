import type { VNode } from 'preact';
import { Button } from '../../components/button.tsx';
import { Card } from '../../components/card.tsx';
import { running, simulated } from '../../state/live.ts';
import { start } from './measuring.ts';

export function StartCard({ again }: { again: boolean }): VNode {
  return (
    <Card title={again ? 'Calibrate again' : 'Before the show'}>
      <ol class="checklist">
        <li>Put the microphone on its stand, where it will be used.</li>
        <li>Switch it and the amplifier on. Set its fader so that you hear it, with no ringing.</li>
        <li>Ask for quiet. The box plays a hiss and a rising tone for about 15 seconds, and nothing howls.</li>
      </ol>
      <Button large kind="primary" icon="calibrate" disabled={!running.value} onClick={() => start('calibration')}>
        Calibrate
      </Button>
      {simulated.value && <p class="hint">The simulated performer waits while the box measures.</p>}
    </Card>
  );
}
