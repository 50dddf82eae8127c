import type { Library } from '../../rooms/library.ts';
import { Recorder } from '../../rooms/recorder.ts';
import { captureOrder, capturing } from '../../rooms/schemas.ts';
import { type Api, type Box, OPERATOR } from '../box.ts';
import { nothing } from '../schemas.ts';

const tags = ['captures'];
const config = OPERATOR;

export function capturingRoutes(app: Api, box: Box, library: Library): void {
  const recorder = new Recorder(box, library);
  app.addHook('onClose', async () => recorder.close());

  app.post(
    '/api/capturing',
    {
      config,
      schema: { tags, summary: 'Start to capture the room', body: captureOrder, response: { 202: capturing } },
    },
    async ({ body }, reply) => reply.code(202).send(await recorder.start(body)),
  );

  app.get(
    '/api/capturing',
    { config, schema: { tags, summary: 'How the last capture stands', response: { 200: capturing } } },
    () => recorder.status,
  );

  app.delete(
    '/api/capturing',
    { config, schema: { tags, summary: 'Stop a capture', response: { 204: nothing } } },
    async (_request, reply) => {
      const isCapturing = recorder.status.state === 'running' || box.status().engine?.measure.task === 'capture';
      if (isCapturing) await box.link.command({ type: 'measure.stop' });
      return reply.code(204).send(null);
    },
  );
}
