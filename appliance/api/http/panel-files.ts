import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import { type Api, PUBLIC } from '../box.ts';
import { ApiError } from '../errors.ts';

/** Each file of the built panel is a public route of its own, so no other path is ever looked up on the disk. */
export async function addPanelFiles(app: Api, directory: string): Promise<void> {
  const options = { config: PUBLIC, schema: { hide: true } };
  if (!existsSync(join(directory, 'index.html'))) {
    app.get('/', options, () => {
      throw new ApiError(404, 'this build has no panel: run "npm run build"');
    });
    return;
  }
  await app.register(fastifyStatic, { root: directory, serve: false, preCompressed: true, cacheControl: false });
  for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
    if (/\.(gz|br)$/.test(name) || !statSync(join(directory, name)).isFile()) continue;
    // Assets carry their hash in their name. The rest is small, and dates that packaging sets cannot tell its versions apart.
    const lasting = name.startsWith('assets/');
    for (const url of name === 'index.html' ? ['/', '/index.html'] : [`/${name}`]) {
      app.get(url, options, (_request, reply) =>
        reply
          .headers({
            'cache-control': lasting ? 'public, max-age=31536000, immutable' : 'no-cache',
            vary: 'Accept-Encoding',
          })
          .sendFile(name, { etag: false, lastModified: false }),
      );
    }
  }
}
