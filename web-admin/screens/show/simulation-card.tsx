import type { VNode } from 'preact';
import type { SimulationState } from '../../../appliance/audio/link.ts';
import { roomSchema } from '../../../dsp/room/settings.ts';
import type { SettingsPatch } from '../../../dsp/schema/values.ts';
import { Button } from '../../components/button.tsx';
import { Card, Fold } from '../../components/card.tsx';
import { SchemaControl } from '../../components/setting-control.tsx';
import { Slider } from '../../components/slider.tsx';
import { inTurn } from '../../lib/in-turn.ts';
import { api } from '../../state/api.ts';
import { listening, online } from '../../state/live.ts';
import { settings } from '../../state/settings.ts';
import { useFetched } from '../../state/use-fetched.ts';
import { startListening, stopListening, volumeDb } from './listen.ts';

type Control = keyof typeof roomSchema.properties;

/** Nothing happens further down, and a finger needs the room. */
const LOWEST_FADER_DB = -20;
const FIRST: Control[] = ['room', 'programme', 'movement'];
const REST = (Object.keys(roomSchema.properties) as Control[]).filter(
  (name) => name !== 'faderDb' && !FIRST.includes(name),
);

const changeRoom = inTurn((patch: SettingsPatch) => api.patch('/api/simulation', patch));

const toggleListening = (): void =>
  listening.peek() ? stopListening() : startListening(settings.peek().audio.sampleRateHz);

function setVolume(db: number): void {
  volumeDb.value = db;
}

export function SimulationCard(): VNode {
  const { data } = useFetched<SimulationState>('/api/simulation', 'simulation');
  const control = (name: Control, hint?: string | false): VNode => (
    <SchemaControl
      key={name}
      schema={roomSchema.properties[name]}
      hint={hint}
      slider={name === 'faderDb' ? { min: LOWEST_FADER_DB, step: 1 } : {}}
      value={data?.controls[name] ?? roomSchema.properties[name].default}
      disabled={!data || !online.value}
      onChange={(value) => changeRoom({ [name]: value })}
    />
  );
  const listen = (
    <Button icon="listen" pressed={listening.value} onClick={toggleListening}>
      Listen
    </Button>
  );
  return (
    <Card title="Simulated room" action={listen}>
      {control(
        'faderDb',
        'This is a simulation: no microphone or loudspeaker is in use. Over 0 dB the bare room howls.',
      )}
      {listening.value && (
        <Slider
          label="Listening volume"
          unit="dB"
          min={-40}
          max={12}
          step={1}
          value={volumeDb.value}
          onChange={setVolume}
        />
      )}
      {data?.response && <p class="hint">The room is the capture “{data.response}”, until you choose another.</p>}
      <Fold title="Change the room">
        {FIRST.map((name) => control(name))}
        {REST.map((name) => control(name))}
      </Fold>
    </Card>
  );
}
