import { roomSchema } from '../../dsp/room/settings.ts';
import type { LeafSetting, Setting } from '../../dsp/schema/describe.ts';
import { allowedFor } from '../../dsp/schema/values.ts';
import { settingsSchema } from '../../dsp/settings.ts';

const INTRODUCTION = `# Settings

The panel, the [API and OSC](api.md) and \`--set PATH=VALUE\` on the [command line](cli.md) all name a setting by its
path. \`N\` in a path counts from 0: \`channels.N.mute\` is \`channels.0.mute\` for the first channel. An operator may
change the settings marked so, and an installer may change all.`;

const ROOM_INTRODUCTION = `These are the controls of \`ringout serve --simulate\`. They belong to the room, not to the box, which is told none of them.`;

const cell = (text: string): string => text.replaceAll('|', '\\|');
const isLeaf = (setting: Setting): setting is LeafSetting => 'default' in setting;

function row(path: string, setting: LeafSetting, role: string | null): string {
  const unit = 'enum' in setting && setting['x-unit'] ? ` ${setting['x-unit']}` : '';
  const allowed = allowedFor(setting).replace(/^(one of|a number from) /, '') + unit;
  const initial = setting.default === '' ? 'empty' : `${setting.default}`;
  const cells = [`\`${path}\``, `**${setting.title}.** ${setting.description}`, allowed, initial];
  return `| ${[...cells, ...(role ? [setting['x-role'] ?? role] : [])].map(cell).join(' | ')} |`;
}

/** A table of a group's own settings, then a section for each group in it. With no role, that column is left out. */
function sections(setting: Setting, path: string, outerRole: string | null, title?: string): string[] {
  const role = outerRole && (setting['x-role'] ?? outerRole);
  if (isLeaf(setting)) return [];
  const listed = setting.type === 'array';
  const members: [string, Setting][] = listed ? [['N', setting.items]] : Object.entries(setting.properties);
  const heading = title ?? (listed ? `${setting.title} (${setting.maxItems})` : setting.title);
  const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
  const rows = members.flatMap(([key, member]) => (isLeaf(member) ? [row(pathOf(key), member, role)] : []));
  const head = ['Path', 'What it does', 'Values', 'Default', ...(role ? ['Who'] : [])];
  const table = [`| ${head.join(' | ')} |`, `|${'---|'.repeat(head.length)}`, ...rows].join('\n');
  const depth = '#'.repeat(Math.min(4, Math.max(2, path.replaceAll('.N', '').split('.').length + 1)));
  return [
    ...(rows.length > 0 ? [`${depth} ${heading}`, table] : []),
    ...members.flatMap(([key, member]) => sections(member, pathOf(key), role, listed ? heading : undefined)),
  ];
}

export function settingsPage(): string {
  const [roomHeading, ...roomTables] = sections(roomSchema, '', null);
  const box = sections(settingsSchema, '', 'installer', 'Whole box');
  return [INTRODUCTION, ...box, roomHeading, ROOM_INTRODUCTION, ...roomTables].join('\n\n');
}
