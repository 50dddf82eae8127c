import { COMMANDS } from '../../appliance/cli/commands.ts';

const INTRODUCTION = `# Command line

The Debian package and \`npm install\` give the command \`ringout\`. In a clone it is \`node dist/ringout.js\`, after
\`npm ci\`. Every command takes \`--help\`, and \`ringout --version\` prints the version. An error is one line on stderr.

| Exit status | Meaning |
|---|---|
| 0 | done |
| 1 | it failed |
| 2 | the call was wrong |`;

export async function cliPage(): Promise<string> {
  const index = [...COMMANDS].map(([name, { summary }]) => `| [\`${name}\`](#ringout-${name}) | ${summary} |`);
  const parts = [INTRODUCTION, ['| Command | Does |', '|---|---|', ...index].join('\n')];
  for (const [name, { load }] of COMMANDS)
    parts.push(`## ringout ${name}`, `\`\`\`text\n${(await load()).help}\n\`\`\``);
  return parts.join('\n\n');
}
