import { InputError } from '../input-error.ts';

export function checkRange(
  name: string,
  value: unknown,
  lowest: number,
  highest: number,
  kind: 'a number' | 'a whole number' = 'a number',
): void {
  const isKind = kind === 'a number' || Number.isInteger(value);
  if (typeof value === 'number' && isKind && value >= lowest && value <= highest) return;
  throw new InputError(`${name} must be ${kind} from ${lowest} to ${highest}, not ${value}`);
}
