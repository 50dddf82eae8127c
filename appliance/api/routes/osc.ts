import { isIP } from 'node:net';
import { InputError } from '../../../dsp/input-error.ts';
import type { DocumentFormat } from '../../store/document.ts';
import { type Api, type Box, INSTALLER } from '../box.ts';
import { checked } from '../checked.ts';
import { OscListener } from '../osc/listener.ts';
import type { Scenes } from '../scenes/scenes.ts';
import { oscSettings } from '../schemas.ts';
import type { OscSettings } from '../wire.ts';

const tags = ['osc'];
const response = { 200: oscSettings };

function read(data: unknown): OscSettings {
  const { enabled, port, senders: typed } = checked(oscSettings, data);
  const senders = typed.map((sender) => sender.trim());
  const wrong = senders.findIndex((sender) => !isIP(sender));
  if (wrong >= 0) {
    throw new InputError(
      `senders.${wrong} must be an IP address such as 192.168.1.20, not ${JSON.stringify(senders[wrong])}`,
    );
  }
  if (enabled && senders.length === 0) throw new InputError('senders must name at least one address while OSC is on');
  return { enabled, port, senders: [...new Set(senders)] };
}

const FORMAT: DocumentFormat<OscSettings> = {
  name: 'osc',
  title: 'OSC settings',
  version: 1,
  read,
  empty: () => ({ enabled: false, port: 9000, senders: [] }),
};

export async function oscRoutes(app: Api, box: Box, scenes: Scenes, host: string): Promise<void> {
  const document = box.store.open(FORMAT);
  const listener = new OscListener({ box, scenes }, host);
  const change = async (settings: OscSettings): Promise<void> => {
    await listener.configure(settings);
    document.set(settings);
    box.live.changed('osc');
  };

  app.addHook('onClose', async () => listener.close());
  box.backup.add({ ...FORMAT, save: () => document.value, restore: change });
  await listener.configure(document.value).catch(({ message }: Error) => {
    box.log.add({ topic: 'system', level: 'error', event: 'oscFailed', message: `OSC is not listening: ${message}.` });
  });

  app.get(
    '/api/osc',
    { config: INSTALLER, schema: { tags, summary: 'Who may use OSC', response } },
    () => document.value,
  );

  app.put(
    '/api/osc',
    {
      config: INSTALLER,
      schema: { tags, summary: 'Turn OSC on for named senders, or off', body: oscSettings, response },
    },
    async ({ body, login }) => {
      await change(read(body));
      const { enabled, senders } = document.value;
      const message = `${login.name} turned OSC ${enabled ? `on for ${senders.join(', ')}` : 'off'}.`;
      box.log.add({ topic: 'change', event: 'oscChanged', message });
      return document.value;
    },
  );
}
