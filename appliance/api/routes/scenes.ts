import { Type } from 'typebox';
import { type Api, INSTALLER, OPERATOR } from '../box.ts';
import type { Scenes } from '../scenes/scenes.ts';
import { CLOSED, name, nothing, idParams as params, scene, sceneList } from '../schemas.ts';

const tags = ['scenes'];
const body = Type.Object({ name }, CLOSED);

export function sceneRoutes(app: Api, scenes: Scenes): void {
  app.get(
    '/api/scenes',
    { config: OPERATOR, schema: { tags, summary: 'The scenes', response: { 200: sceneList } } },
    () => scenes.list(),
  );

  app.post(
    '/api/scenes',
    { config: INSTALLER, schema: { tags, summary: 'Save the sound as a new scene', body, response: { 201: scene } } },
    async (request, reply) => {
      const made = await scenes.create(request.body.name, request.login);
      return reply.code(201).send(made);
    },
  );

  app.put(
    '/api/scenes/:id',
    { config: INSTALLER, schema: { tags, summary: 'Save the sound over a scene', params, response: { 200: scene } } },
    (request) => scenes.saveOver(request.params.id, request.login),
  );

  app.patch(
    '/api/scenes/:id',
    { config: INSTALLER, schema: { tags, summary: 'Rename a scene', params, body, response: { 200: scene } } },
    (request) => scenes.rename(request.params.id, request.body.name),
  );

  app.delete(
    '/api/scenes/:id',
    { config: INSTALLER, schema: { tags, summary: 'Delete a scene', params, response: { 204: nothing } } },
    (request, reply) => {
      scenes.remove(request.params.id, request.login);
      reply.code(204).send(null);
    },
  );

  app.post(
    '/api/scenes/:id/recall',
    {
      config: OPERATOR,
      schema: {
        tags,
        summary: 'Recall a scene',
        description:
          'It never changes mute or bypass, raises the ceiling only for the installer, and is refused during a measurement.',
        params,
        response: {
          200: Type.Object({ notes: Type.Array(Type.String(), { description: 'What it left as it was.' }) }),
        },
      },
    },
    async (request) => ({ notes: await scenes.recall(request.params.id, request.login) }),
  );
}
