// Answers of the system routes. The panel may import the types.
import { type Static, type TNull, type TNumber, type TUnion, Type } from 'typebox';

const ifKnown = (description: string): TUnion<[TNumber, TNull]> =>
  Type.Union([Type.Number(), Type.Null()], { description });

export const systemInfo = Type.Object({
  version: Type.String(),
  nodeVersion: Type.String(),
  hostName: Type.String(),
  addresses: Type.Array(Type.String(), { description: 'IPv4 addresses on the networks of the box.' }),
  model: Type.String({ description: 'The board, or else the processor.' }),
  operatingSystem: Type.String(),
  cores: Type.Integer(),
  uptimeSeconds: Type.Number({ description: 'Since the machine started.' }),
  cpuLoad: Type.Number({ description: 'Busy share of all cores, 0 to 1, since the last reading.' }),
  temperatureC: ifKnown('Of the processor.'),
  memoryTotalBytes: Type.Number(),
  memoryFreeBytes: Type.Number(),
  diskTotalBytes: ifKnown('Of the disk that holds the state.'),
  diskFreeBytes: ifKnown('Of the disk that holds the state.'),
});

const check = Type.Object({
  id: Type.String({ description: 'A fixed name, for programs.' }),
  title: Type.String(),
  result: Type.Enum(['ok', 'warning', 'failure', 'skipped'], {
    type: 'string',
    description: '`skipped`: it does not apply to this machine, or cannot be told.',
  }),
  finding: Type.String(),
  mend: Type.Optional(Type.String({ description: 'What to do about a warning or a failure.' })),
  command: Type.Optional(Type.String({ description: 'A shell command that goes with the mend.' })),
});

export const diagnosis = Type.Object({ checks: Type.Array(check) });

export type SystemInfo = Static<typeof systemInfo>;
export type Check = Static<typeof check>;
export type Diagnosis = Static<typeof diagnosis>;
