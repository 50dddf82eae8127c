import { expect, it } from 'vitest';
import { breaksOf } from './api-growth.ts';

function description(edit = () => {}) {
  const object = () => ({
    type: 'object',
    required: ['gainDb'],
    properties: { gainDb: { type: 'number', maximum: 32 }, kind: { type: 'string', enum: ['a', 'b'] } },
  });
  const [body, answer] = [object(), object()];
  const holding = (schema) => ({ content: { 'application/json': { schema } } });
  const post = {
    'x-role': 'operator',
    parameters: [],
    requestBody: holding(body),
    responses: { 200: holding(answer) },
  };
  const paths = { '/x': { post } };
  edit({ paths, post, body, answer });
  return { paths };
}

it.each([
  ['a new route', ({ paths }) => Object.assign(paths, { '/y': {} })],
  ['a new optional field', ({ body }) => Object.assign(body.properties, { more: {} })],
  ['a wider range', ({ body }) => body.properties.gainDb.maximum++],
  ['more in an answer', ({ answer }) => answer.required.push('kind')],
])('%s is growth', (_, edit) => {
  expect(breaksOf(description(), description(edit))).toEqual([]);
});

it.each([
  ['POST /x has gone', ({ paths }) => delete paths['/x']],
  ['POST /x needs a higher role', ({ post }) => Object.assign(post, { 'x-role': 'installer' })],
  ['POST /x parameters.id is now required', ({ post }) => post.parameters.push({ name: 'id', required: true })],
  ['POST /x body.kind is now required', ({ body }) => body.required.push('kind')],
  ['POST /x body.kind no longer takes b', ({ body }) => body.properties.kind.enum.pop()],
  ['POST /x body.gainDb has a lower maximum', ({ body }) => body.properties.gainDb.maximum--],
  ['POST /x body.gainDb has another type', ({ body }) => Object.assign(body.properties.gainDb, { type: 'integer' })],
  ['POST /x 200.kind has gone', ({ answer }) => delete answer.properties.kind],
  ['POST /x 200.gainDb is no longer certain', ({ answer }) => answer.required.pop()],
  [
    'POST /x 200.gainDb has changed its forms',
    ({ answer }) => Object.assign(answer.properties, { gainDb: { anyOf: [{ type: 'number' }, { type: 'null' }] } }),
  ],
])('finds that %s', (line, edit) => {
  expect(breaksOf(description(), description(edit))).toEqual([line]);
});
