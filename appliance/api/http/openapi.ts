import fastifySwagger from '@fastify/swagger';
import type { FastifySchema } from 'fastify';
import { Type } from 'typebox';
import packageJson from '../../../package.json' with { type: 'json' };
import { type Api, PUBLIC } from '../box.ts';
import { refusal } from '../schemas.ts';
import { isFile } from './bodies.ts';

function described(schema: FastifySchema, role: string | undefined): FastifySchema {
  const answers = Object.entries(schema.response ?? {}).map(([status, answer]) => [
    status,
    isFile(answer) ? { description: 'A file.', content: { [answer.contentMediaType]: { schema: answer } } } : answer,
  ]);
  return {
    ...schema,
    ...(isFile(schema.body) && { consumes: [schema.body.contentMediaType] }),
    response: { ...Object.fromEntries(answers), default: refusal },
    security: role === 'public' ? [] : [{ token: [] }, { session: [] }],
    'x-role': role,
  } as FastifySchema;
}

/** Call before any route is added. */
export async function addOpenApi(app: Api): Promise<void> {
  await app.register(fastifySwagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'ringout',
        version: packageJson.version,
        description: 'Everything that the panel does. `x-role` names the least role that may call a route.',
      },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer', description: 'From POST /api/access/tokens.' },
          session: {
            type: 'apiKey',
            in: 'cookie',
            name: 'ringout-http',
            description: 'From POST /api/login. On a port other than 80 or 443 its name is ringout-PORT.',
          },
        },
      },
    },
    transform: ({ schema = {}, url, route }) => ({ url, schema: described(schema, route.config?.role) }),
  });
  const response = { 200: Type.Unknown({ description: 'OpenAPI 3.1.' }) };
  app.get(
    '/api/openapi.json',
    { config: PUBLIC, schema: { tags: ['box'], summary: 'This description', response } },
    () => app.swagger(),
  );
}
