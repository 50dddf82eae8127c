import { execFile } from 'node:child_process';

const FEEDS_PER_TIMEOUT = 4;
const GIVE_UP_MS = 5000;

/** Tells systemd how the service stands. Under anything else it does nothing. */
export class SystemdNotifier {
  private readonly environment: NodeJS.ProcessEnv;
  private timer: NodeJS.Timeout | undefined;
  private lastStatus = '';
  private hasWarned = false;
  /** One message at a time, so that they arrive in order. */
  private sent: Promise<void> = Promise.resolve();

  constructor(environment: NodeJS.ProcessEnv = process.env) {
    this.environment = environment;
  }

  /** Ends the start. From now on the watchdog is fed, but only at moments when `isSound` says so. */
  ready(isSound: () => boolean): void {
    this.send('READY=1');
    const timeoutMs = Number(this.environment.WATCHDOG_USEC) / 1000;
    if (this.timer || !(timeoutMs > 0)) return;
    this.timer = setInterval(() => {
      if (isSound()) this.send('WATCHDOG=1');
    }, timeoutMs / FEEDS_PER_TIMEOUT).unref();
  }

  /** The line that `systemctl status` shows. Repeating it costs nothing. */
  status(text: string): void {
    if (text !== this.lastStatus) this.send(`STATUS=${text.replace(/\p{Cc}/gu, ' ')}`);
    this.lastStatus = text;
  }

  /** Resolves when all has been said. */
  stopping(): Promise<void> {
    clearInterval(this.timer);
    this.send('STOPPING=1');
    return this.sent;
  }

  // Node has no Unix datagram sockets, so systemd's own tool sends. The unit allows that with NotifyAccess=all.
  private send(assignment: string): void {
    if (!this.environment.NOTIFY_SOCKET) return;
    const deliver = (done: () => void): void => {
      execFile('systemd-notify', [assignment], { env: this.environment, timeout: GIVE_UP_MS }, (error) => {
        if (error) this.warn(error);
        done();
      });
    };
    this.sent = this.sent.then(() => new Promise<void>(deliver)).catch((error: Error) => this.warn(error));
  }

  private warn(error: Error): void {
    if (!this.hasWarned) console.error(`ringout: cannot notify systemd: ${error.message.replaceAll('\n', ' ')}`);
    this.hasWarned = true;
  }
}
