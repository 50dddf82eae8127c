import { type ParseArgsConfig, parseArgs } from 'node:util';
import { InputError } from '../../dsp/input-error.ts';

/** What each command's file exports. `run` throws `InputError` for a wrong call, and anything else for a failure. */
export interface Command {
  help: string;
  run(args: string[]): Promise<void>;
}

type OptionsConfig = NonNullable<ParseArgsConfig['options']>;
type Parsed<Options extends OptionsConfig> = ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>>;

/** Reads options and exactly the named operands, or says in one line what is allowed. */
export function readArguments<const Options extends OptionsConfig>(
  args: string[],
  options: Options,
  operands: readonly string[] = [],
): Parsed<Options> {
  let parsed: Parsed<Options>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    const allowed = [...Object.keys(options), 'help'].map((name) => `--${name}`).join(', ');
    const [cause] = (error as Error).message.split(/\.\s|\n/);
    const mend = cause.includes('ambiguous') ? 'write a negative value as --option=-6' : `the options are ${allowed}`;
    throw new InputError(`${cause}: ${mend}`);
  }
  if (parsed.positionals.length !== operands.length) {
    const wanted = operands.length > 0 ? operands.join(' ') : 'options only';
    throw new InputError(`expected ${wanted}, but got ${parsed.positionals.join(' ') || 'nothing'}`);
  }
  return parsed;
}
