import type { VNode } from 'preact';
import type { OscSettings } from '../../../appliance/api/wire.ts';
import { Button } from '../../components/button.tsx';
import { Card } from '../../components/card.tsx';
import { askText } from '../../components/dialog.tsx';
import { FetchState } from '../../components/fetch-state.tsx';
import { TextField, Toggle } from '../../components/fields.tsx';
import { api } from '../../state/api.ts';
import { useFetched } from '../../state/use-fetched.ts';

const PATH = '/api/osc';

/** Starts from what the box has this moment, so that another phone's change is kept. */
async function change(edit: (now: OscSettings) => Partial<OscSettings>): Promise<void> {
  const { enabled, port, senders } = await api.get<OscSettings>(PATH);
  await api.put(PATH, { enabled, port, senders, ...edit({ enabled, port, senders }) });
}

async function addSender(): Promise<void> {
  const address = await askText({
    title: 'Obey another device',
    label: 'Its IP address',
    action: 'Add',
    maxLength: 45,
  });
  if (address !== null) await change(({ senders }) => ({ senders: [...new Set([...senders, address])] }));
}

async function setPort(typed: string): Promise<void> {
  if (!/^\s*\d+\s*$/.test(typed)) throw new Error('The port is a whole number from 1024 to 65535');
  await change(() => ({ port: Number(typed) }));
}

const removeSender = (address: string): Promise<void> =>
  change(({ enabled, senders }) => {
    const rest = senders.filter((other) => other !== address);
    return { senders: rest, enabled: enabled && rest.length > 0 };
  });

export function OscCard(): VNode {
  const osc = useFetched<OscSettings>(PATH, 'osc');
  const { data } = osc;
  return (
    <Card title="OSC">
      <FetchState of={osc} />
      {data && (
        <>
          <Toggle
            label="Remote control"
            hint={`For Companion, QLab and mixers. It has no login, so only the addresses below are obeyed.${data.senders.length > 0 ? '' : ' Add one first.'}`}
            value={data.enabled}
            disabled={!data.enabled && data.senders.length === 0}
            onChange={(enabled) => change(() => ({ enabled }))}
          />
          <TextField label="UDP port" value={`${data.port}`} maxLength={5} onChange={setPort} />
          {data.senders.length > 0 && (
            <ul class="list tight">
              {data.senders.map((address) => (
                <li key={address}>
                  <code class="grow">{address}</code>
                  <Button kind="quiet" icon="trash" label={`Remove ${address}`} onClick={() => removeSender(address)} />
                </li>
              ))}
            </ul>
          )}
          <Button icon="plus" onClick={addSender}>
            Add an address
          </Button>
        </>
      )}
    </Card>
  );
}
