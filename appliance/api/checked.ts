import type { Static, TSchema } from 'typebox';
import { Check, Errors } from 'typebox/value';
import { InputError } from '../../dsp/input-error.ts';

/** The words of JSON Schema that a message needs. */
export interface Shape {
  type?: string;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Shape[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  items?: Shape;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: boolean | Shape;
  default?: unknown;
  'x-unit'?: string;
  /** What it accepts in words, where its keywords would say it badly. */
  'x-allowed'?: string;
}

const LONGEST_QUOTE = 60;
const quote = (value: unknown): string => (JSON.stringify(value) ?? 'nothing').slice(0, LONGEST_QUOTE);
const fits = (shape: Shape, value: unknown): boolean => Check(shape as TSchema, value);

function range(lowest: number | undefined, highest: number | undefined): string {
  if (lowest === undefined) return highest === undefined ? '' : `up to ${highest}`;
  return highest === undefined ? `${lowest} or more` : `${lowest} to ${highest}`;
}

function allowed(shape: Shape): string {
  const sized = (kind: string, span: string, unit: string): string => (span ? `${kind} of ${span} ${unit}` : kind);
  if (shape['x-allowed']) return shape['x-allowed'];
  if ('const' in shape) return quote(shape.const);
  if (shape.enum) return `one of ${shape.enum.join(', ')}`;
  if (shape.anyOf) return shape.anyOf.map(allowed).join(' or ');
  if (shape.type === 'boolean') return 'true or false';
  if (shape.type === 'array') return sized('a list', range(shape.minItems, shape.maxItems), 'items');
  if (shape.type === 'object')
    return `an object${shape.properties ? ` with ${Object.keys(shape.properties).join(', ')}` : ''}`;
  if (shape.type === 'string') {
    return (
      sized('text', range(shape.minLength, shape.maxLength), 'characters') +
      (shape.pattern ? ` that matches ${shape.pattern}` : '')
    );
  }
  if (shape.type !== 'number' && shape.type !== 'integer') return shape.type ?? 'something else';
  const { minimum, maximum, exclusiveMinimum } = shape;
  const from = minimum !== undefined && maximum !== undefined ? 'from' : '';
  const above = exclusiveMinimum === undefined ? '' : `above ${exclusiveMinimum}`;
  const kind = shape.type === 'integer' ? 'a whole number' : 'a number';
  return [kind, above, from, range(minimum, maximum), shape['x-unit']].filter(Boolean).join(' ');
}

/** Follows the first part that does not fit down to its field. */
function explain(shape: Shape, value: unknown, path: string, whole: string): string {
  const at = (key: string | number): string => (path ? `${path}.${key}` : `${key}`);
  const { items, properties = {} } = shape;
  if (items && Array.isArray(value) && value.length <= (shape.maxItems ?? Infinity)) {
    const index = value.findIndex((item) => !fits(items, item));
    if (index >= 0) return explain(items, value[index], at(index), whole);
  }
  if (shape.type === 'object' && typeof value === 'object' && value !== null && !Array.isArray(value)) {
    for (const [key, member] of Object.entries(value)) {
      const part = Object.hasOwn(properties, key) ? properties[key] : (shape.additionalProperties ?? true);
      const fields = Object.keys(properties).join(', ') || 'none';
      if (part === false) return `there is no field ${quote(at(key))}: ${path || whole} takes ${fields}`;
      if (part !== true && !fits(part, member)) return explain(part, member, at(key), whole);
    }
    const missing = shape.required?.find((key) => !Object.hasOwn(value, key));
    if (missing) return `${at(missing)} is missing: it must be ${allowed(properties[missing])}`;
    return `${path || whole} ${Errors(shape as TSchema, value)[0]?.message}`;
  }
  // A secret is never echoed.
  return `${path || whole} must be ${allowed(shape)}${path === 'secret' ? '' : `, not ${quote(value)}`}`;
}

/** Gives the value if it fits the schema, and else throws an `InputError` that names the field and its range. */
export function checked<Schema extends TSchema>(schema: Schema, value: unknown, whole = 'the data'): Static<Schema> {
  if (!fits(schema as Shape, value)) throw new InputError(explain(schema as Shape, value, '', whole));
  return value as Static<Schema>;
}
