import { startServer } from '../../api/server.ts';
import { parent, reportFailure, stayInTouch } from './parent.ts';
import { RemoteLink } from './remote-link.ts';
import type { WebOptions } from './service.ts';

const { backEnd, ...options }: WebOptions = JSON.parse(process.argv[2]);
const starting = startServer({ link: new RemoteLink(backEnd, parent), ...options });
stayInTouch(async () => (await starting).close());
starting.then(({ port }) => parent.send({ kind: 'ready', port }), reportFailure);
