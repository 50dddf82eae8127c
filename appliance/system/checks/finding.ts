import type { Check } from '../schemas.ts';

export type Finding = Omit<Check, 'id' | 'title'>;

export const ok = (finding: string): Finding => ({ result: 'ok', finding });
export const skipped = (finding: string): Finding => ({ result: 'skipped', finding });

/** It works, but may let the user down. */
export const warning = (finding: string, mend: string, command?: string): Finding => ({
  result: 'warning',
  finding,
  mend,
  ...(command && { command }),
});

/** There is no sound, or it will break up, or something is being lost. */
export const failure = (finding: string, mend: string, command?: string): Finding => ({
  ...warning(finding, mend, command),
  result: 'failure',
});
