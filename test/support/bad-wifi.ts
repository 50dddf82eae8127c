import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A way to the box on loopback that can be slow, or stall and then deliver all that it held. */
export class BadWifi {
  url = '';
  /** Each way. */
  delayMs = 0;
  bytesToPhone = 0;
  private held: (() => void)[] | null = null;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ allowHalfOpen: true, noDelay: true });

  static async to(port: number): Promise<BadWifi> {
    const wifi = new BadWifi();
    wifi.server.on('connection', (phone) => {
      const box = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
      wifi.carry(phone, box);
      wifi.carry(box, phone);
      box.on('data', (bytes) => {
        wifi.bytesToPhone += bytes.length;
      });
    });
    await once(wifi.server.listen(0, '127.0.0.1'), 'listening');
    wifi.url = `http://127.0.0.1:${(wifi.server.address() as AddressInfo).port}`;
    return wifi;
  }

  /** Nothing passes, and neither end is told. */
  stall(): void {
    this.held ??= [];
  }

  recover(): void {
    const { held } = this;
    this.held = null;
    for (const deliver of held ?? []) deliver();
  }

  async close(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    await once(this.server.close(), 'close');
  }

  private carry(from: Socket, to: Socket): void {
    const pass = (deliver: () => void): void => {
      if (this.held) this.held.push(deliver);
      else if (this.delayMs > 0) setTimeout(deliver, this.delayMs);
      else deliver();
    };
    this.sockets.add(from);
    from.on('data', (bytes) => pass(() => to.write(bytes)));
    from.on('end', () => pass(() => to.end()));
    from.on('error', () => pass(() => to.destroy()));
    from.on('close', () => this.sockets.delete(from));
  }
}
