import { Type } from 'typebox';
import packageJson from '../../../package.json' with { type: 'json' };
import { type Api, type Box, OPERATOR, PUBLIC } from '../box.ts';
import { ApiError } from '../errors.ts';
import { MOST_LOG_ENTRIES } from '../log/log.ts';
import { CLOSED, idParams, logEntry, nothing, time } from '../schemas.ts';
import { audioPhase, device, status } from '../status-schemas.ts';

const tags = ['box'];
const config = OPERATOR;

export function statusRoutes(app: Api, box: Box): void {
  const health = Type.Object({
    ok: Type.Boolean({ description: 'The sound runs.' }),
    version: Type.String(),
    audio: audioPhase,
  });
  app.get(
    '/api/health',
    { config: PUBLIC, schema: { tags, summary: 'Is it there?', response: { 200: health } } },
    () => {
      const { phase } = box.status().audio;
      return { ok: phase === 'running', version: packageJson.version, audio: phase };
    },
  );

  app.get(
    '/api/status',
    {
      config,
      schema: { tags, summary: 'Margin, levels, notches and what each defence is doing', response: { 200: status } },
    },
    () => box.status(),
  );

  app.get(
    '/api/devices',
    {
      config,
      schema: {
        tags,
        summary: 'The audio interfaces',
        response: { 200: Type.Object({ devices: Type.Array(device) }) },
      },
    },
    async () => ({ devices: await box.link.devices() }),
  );

  const logQuery = Type.Object(
    {
      limit: Type.Optional(Type.Integer({ minimum: 1, maximum: MOST_LOG_ENTRIES, default: 100 })),
      before: Type.Optional(Type.Integer({ minimum: 0, description: 'Only entries with a lower id.' })),
      topic: Type.Optional(logEntry.properties.topic),
    },
    CLOSED,
  );
  const logPage = Type.Object({ entries: Type.Array(logEntry), now: time });
  app.get(
    '/api/log',
    { config, schema: { tags, summary: 'The log, newest first', querystring: logQuery, response: { 200: logPage } } },
    ({ query: { limit, before = Infinity, topic } }) => {
      const matching = box.log.entries.filter((entry) => entry.id < before && (!topic || entry.topic === topic));
      return { entries: matching.reverse().slice(0, limit), now: new Date().toISOString() };
    },
  );

  app.delete(
    '/api/notices/:id',
    { config, schema: { tags, summary: 'Dismiss a notice', params: idParams, response: { 204: nothing } } },
    ({ params }, reply) => {
      const notice = box.store.notices.list().find(({ id }) => id === params.id);
      if (!notice) throw new ApiError(404, `there is no notice ${params.id}: it may have been dismissed already`);
      if (!notice.dismissible) throw new ApiError(409, 'this notice stands until its cause is mended');
      box.store.notices.clear(notice.id);
      reply.code(204).send(null);
    },
  );
}
