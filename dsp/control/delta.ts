// The change from one piece of JSON to the next, so that a status that mostly stands still costs few bytes.
// An object changes the members that it names, `[value]` replaces the whole, and anything else is the new value.

export type Delta = null | boolean | number | string | [unknown] | { [key: string]: Delta };

type Branch = Record<string, unknown>;

const isBranch = (value: unknown): value is Branch => typeof value === 'object' && value !== null;

function sameKeys(before: Branch, after: Branch): boolean {
  const keys = Object.keys(after);
  const sameKind = Array.isArray(before) === Array.isArray(after);
  return sameKind && keys.length === Object.keys(before).length && keys.every((key) => Object.hasOwn(before, key));
}

/** `undefined` when nothing changed. */
export function deltaOf(before: unknown, after: unknown): Delta | undefined {
  if (before === after) return undefined;
  if (!isBranch(after)) return after as Delta;
  if (!isBranch(before) || !sameKeys(before, after)) return [after];
  const changes = Object.keys(after)
    .map((key) => [key, deltaOf(before[key], after[key])])
    .filter(([, change]) => change !== undefined);
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

/** A changed copy, which shares every untouched branch with the original. */
export function applyDelta<Value>(before: Value, delta: Delta): Value {
  if (Array.isArray(delta)) return delta[0] as Value;
  if (!isBranch(delta)) return delta as Value;
  const after = (Array.isArray(before) ? [...before] : { ...before }) as Branch;
  for (const [key, change] of Object.entries(delta)) after[key] = applyDelta(after[key], change);
  return after as Value;
}
