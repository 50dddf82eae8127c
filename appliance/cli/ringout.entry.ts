#!/usr/bin/env node
import { InputError } from '../../dsp/input-error.ts';
import packageJson from '../../package.json' with { type: 'json' };
import type { Command } from './arguments.ts';
import { COMMANDS } from './commands.ts';

const HELP_FLAGS = ['--help', '-h'];

function overview(): string {
  const rows = [...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(14)}${summary}`);
  return `Usage: ringout COMMAND [OPTIONS]\n\n${rows.join('\n')}\n\nEach command explains itself with --help.`;
}

async function main([name, ...args]: string[]): Promise<void> {
  if (HELP_FLAGS.includes(name)) return console.log(overview());
  if (name === '--version') return console.log(packageJson.version);
  const entry = COMMANDS.get(name);
  if (!entry) {
    const cause = name === undefined ? 'name a command' : `there is no command ${JSON.stringify(name)}`;
    throw new InputError(`${cause}: the commands are ${[...COMMANDS.keys()].join(', ')}`);
  }
  const command: Command = await entry.load();
  if (args.some((arg) => HELP_FLAGS.includes(arg))) return console.log(command.help);
  await command.run(args);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(`ringout: ${(error instanceof Error ? error.message : String(error)).replaceAll('\n', ' ')}`);
  process.exit(error instanceof InputError ? 2 : 1);
}
