// Tells whether a client written against one OpenAPI description still works with another.

// biome-ignore lint/suspicious/noExplicitAny: any part of an OpenAPI description
type Part = any;
type Direction = 'request' | 'answer';

const ROLES = ['public', 'operator', 'installer'];
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];

const choicesOf = (schema: Part): unknown[] | undefined => ('const' in schema ? [schema.const] : schema.enum);

/** Values may be added to an answer's choices, as fields may to an answer. */
function narrowings(old: Part, now: Part): string[] {
  const lost = choicesOf(now)
    ? (choicesOf(old) ?? ['other values']).filter((value) => !choicesOf(now)?.includes(value))
    : [];
  return [
    ...lost.map((value) => `no longer takes ${value}`),
    ...LOWER_BOUNDS.filter((key) => now[key] > (old[key] ?? -Infinity)).map((key) => `has a higher ${key}`),
    ...UPPER_BOUNDS.filter((key) => now[key] < (old[key] ?? Infinity)).map((key) => `has a lower ${key}`),
    ...(now.pattern && now.pattern !== old.pattern ? ['has another pattern'] : []),
    ...(now['x-role'] !== old['x-role'] && now['x-role'] !== 'operator' ? ['needs a higher role'] : []),
  ];
}

function schemaBreaks(old: Part, now: Part, direction: Direction, at: string): string[] {
  if (old === undefined) return [];
  if (now === undefined) return [`${at} has gone`];
  if (old.anyOf || now.anyOf) {
    // Every old request must still fit some form, and every new answer some old one.
    const [olds, nows]: Part[][] = [old.anyOf ?? [old], now.anyOf ?? [now]];
    const fits = (a: Part, b: Part): boolean => schemaBreaks(a, b, direction, at).length === 0;
    const whole =
      direction === 'request'
        ? olds.every((a) => nows.some((b) => fits(a, b)))
        : nows.every((b) => olds.some((a) => fits(a, b)));
    return whole ? [] : [`${at} has changed its forms`];
  }
  const [narrow, wide] = direction === 'request' ? [old.type, now.type] : [now.type, old.type];
  if (wide && `${narrow}` !== `${wide}` && !(narrow === 'integer' && wide === 'number'))
    return [`${at} has another type`];
  const [mayHave, mustHave] = direction === 'request' ? [old.required, now.required] : [now.required, old.required];
  const change = direction === 'request' ? 'is now required' : 'is no longer certain';
  return [
    ...(direction === 'request' ? narrowings(old, now).map((how) => `${at} ${how}`) : []),
    ...(mustHave ?? []).filter((key: string) => !mayHave?.includes(key)).map((key: string) => `${at}.${key} ${change}`),
    ...Object.keys(old.properties ?? {}).flatMap((key) =>
      schemaBreaks(old.properties[key], now.properties?.[key], direction, `${at}.${key}`),
    ),
    ...schemaBreaks(old.items, now.items, direction, `${at}[]`),
  ];
}

const contentBreaks = (old: Part, now: Part, direction: Direction, at: string): string[] =>
  Object.keys(old?.content ?? {}).flatMap((type) =>
    schemaBreaks(old.content[type].schema, now?.content?.[type]?.schema, direction, at),
  );

function parametersOf({ parameters = [] }: Part): Part {
  const properties = Object.fromEntries(parameters.map(({ name, schema }: Part) => [name, schema]));
  return { properties, required: parameters.filter(({ required }: Part) => required).map(({ name }: Part) => name) };
}

function operationBreaks(old: Part, now: Part, at: string): string[] {
  if (!now) return [`${at} has gone`];
  return [
    ...(ROLES.indexOf(now['x-role']) > ROLES.indexOf(old['x-role']) ? [`${at} needs a higher role`] : []),
    ...(now.requestBody?.required && !old.requestBody ? [`${at} now needs a body`] : []),
    ...schemaBreaks(parametersOf(old), parametersOf(now), 'request', `${at} parameters`),
    ...contentBreaks(old.requestBody, now.requestBody, 'request', `${at} body`),
    ...Object.keys(old.responses).flatMap((status) =>
      now.responses[status]
        ? contentBreaks(old.responses[status], now.responses[status], 'answer', `${at} ${status}`)
        : [`${at} ${status} has gone`],
    ),
  ];
}

/** A patch names settings by path, so their schema binds requests too, though only an answer shows it. */
const settingsOf = ({ paths }: Part): Part =>
  paths['/api/settings']?.get.responses[200].content['application/json'].schema.properties.settings;

/** One line for each thing that would break a client of `old`. */
export function breaksOf(old: Part, now: Part): string[] {
  const routes = Object.keys(old.paths).flatMap((path) =>
    Object.keys(old.paths[path]).flatMap((verb) =>
      operationBreaks(old.paths[path][verb], now.paths[path]?.[verb], `${verb.toUpperCase()} ${path}`),
    ),
  );
  return [...routes, ...schemaBreaks(settingsOf(old), settingsOf(now), 'request', 'settings')];
}

/** The description without its prose, which may change freely. */
export function contractOf(description: Part): Part {
  const isProse = (key: string, value: unknown): boolean =>
    typeof value === 'string' && ['title', 'summary', 'description', 'x-allowed'].includes(key);
  return JSON.parse(
    JSON.stringify({ paths: description.paths }, (key, value) => (isProse(key, value) ? undefined : value)),
  );
}
