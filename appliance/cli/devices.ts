import { listDevices } from '../audio/alsa/devices.ts';
import type { AudioDevice } from '../audio/link.ts';
import { readArguments } from './arguments.ts';

export const help = `Usage: ringout devices [--json]

Lists the audio interfaces, each under the name that "ringout serve --device" takes. It opens none of them,
so it is safe during a show.

  --json  print the list as JSON`;

function describe({ id, kind, inputs, outputs, sampleRatesHz, problem }: AudioDevice): string {
  const facts = [
    kind === 'card' ? 'sound card' : 'PCM from the ALSA configuration',
    inputs === null ? '' : `${inputs} in`,
    outputs === null ? '' : `${outputs} out`,
    sampleRatesHz?.length ? `${sampleRatesHz.join(' / ')} Hz` : '',
  ];
  return `${id}\n    ${facts.filter(Boolean).join(', ')}${problem ? `\n    cannot be used: ${problem}` : ''}`;
}

export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, { json: { type: 'boolean' } });
  const devices = listDevices();
  if (values.json) console.log(JSON.stringify(devices, null, 2));
  else if (devices.length > 0) console.log(devices.map(describe).join('\n'));
  else console.log('No audio interface is connected. Plug one in, or try "ringout serve --simulate".');
}
