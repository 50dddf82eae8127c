import { Type } from 'typebox';
import { type Api, OPERATOR } from '../box.ts';
import { calibrationCsv } from '../calibration/csv.ts';
import type { History } from '../calibration/history.ts';
import { record, summary } from '../calibration/schemas.ts';
import { offerAs } from '../http/download.ts';
import { CLOSED, file, idParams, name, nothing } from '../schemas.ts';

const tags = ['calibration'];
const config = OPERATOR;
const ofOne = { tags, params: idParams };
const EXPORT_FORMAT = { format: 'ringout-calibration', version: 1 };

export function calibrationHistoryRoutes(app: Api, history: History): void {
  app.get(
    '/api/calibrations',
    {
      config,
      schema: { tags, summary: 'The applied calibrations, newest first', response: { 200: Type.Array(summary) } },
    },
    () => history.summaries(),
  );

  app.get(
    '/api/calibrations/:id',
    {
      config,
      schema: { ...ofOne, summary: 'One calibration, with its notches and curves', response: { 200: record } },
    },
    ({ params }) => history.find(params.id),
  );

  app.patch(
    '/api/calibrations/:id',
    {
      config,
      schema: {
        ...ofOne,
        summary: 'Rename a calibration',
        body: Type.Object({ name }, CLOSED),
        response: { 200: record },
      },
    },
    ({ params, body }) => {
      history.change(history.find(params.id).id, { name: body.name.trim() });
      return history.find(params.id);
    },
  );

  app.delete(
    '/api/calibrations/:id',
    { config, schema: { ...ofOne, summary: 'Delete a record. The sound stays as it is', response: { 204: nothing } } },
    async ({ params }, reply) => {
      history.remove(params.id);
      return reply.code(204).send(null);
    },
  );

  app.get(
    '/api/calibrations/:id/export',
    {
      config,
      schema: {
        ...ofOne,
        summary: 'Download a calibration',
        querystring: Type.Object({ format: Type.Enum(['csv', 'json'], { type: 'string' }) }, CLOSED),
        response: { 200: file('application/octet-stream', 'CSV or JSON.') },
      },
    },
    ({ params, query: { format } }, reply) => {
      const found = history.find(params.id);
      const text = format === 'csv' ? calibrationCsv(found) : JSON.stringify({ ...EXPORT_FORMAT, ...found }, null, 2);
      const mediaType = format === 'csv' ? 'text/csv; charset=utf-8' : 'application/json; charset=utf-8';
      offerAs(reply, `${found.name} ${found.at.slice(0, 10)}.${format}`, mediaType);
      return Buffer.from(text);
    },
  );
}
