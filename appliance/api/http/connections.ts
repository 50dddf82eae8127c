import type { Server } from 'node:http';
import type { Socket } from 'node:net';

const MOST_CONNECTIONS = 512;
const LONGEST_HEADERS_MS = 15_000;
const KEEP_ALIVE_MS = 60_000;

/** When the box is full, the address that holds the most connections loses its oldest, so a hoarder shuts nobody out. */
export function limitConnections(server: Server): void {
  const byAddress = new Map<string, Set<Socket>>();
  let count = 0;
  const forget = (address: string, socket: Socket): void => {
    if (byAddress.get(address)?.delete(socket)) count--;
    if (byAddress.get(address)?.size === 0) byAddress.delete(address);
  };

  server.headersTimeout = LONGEST_HEADERS_MS;
  server.on('connection', (socket) => {
    const address = socket.remoteAddress ?? '';
    byAddress.set(address, (byAddress.get(address) ?? new Set<Socket>()).add(socket));
    socket.setKeepAlive(true, KEEP_ALIVE_MS).once('close', () => forget(address, socket));
    if (++count <= MOST_CONNECTIONS) return;
    const [hoarder, [oldest]] = [...byAddress].reduce((most, next) => (next[1].size > most[1].size ? next : most));
    forget(hoarder, oldest);
    oldest.destroy();
  });
}
