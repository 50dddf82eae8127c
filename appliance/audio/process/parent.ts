// A child's side of being supervised.
import { type Line, type Message, packError } from './messages.ts';

export const BEAT_MS = 100;
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const LONGEST_FAREWELL_MS = 5000;

export const parent: Line = {
  send: (message, done = () => {}) => void process.send?.(message, done),
  listen: (listener) => void process.on('message', (message) => listener(message as Message)),
};

/** Beats while the event loop turns. Runs `stop`, then `exit`, on a signal or when the supervisor has gone. */
export function stayInTouch(stop: () => Promise<void>, exit: () => void = () => process.exit(0)): void {
  let leaving = false;
  const leave = (): void => {
    if (leaving) return;
    leaving = true;
    setTimeout(exit, LONGEST_FAREWELL_MS);
    stop().then(exit, exit);
  };
  setInterval(() => parent.send({ kind: 'beat' }), BEAT_MS);
  for (const signal of STOP_SIGNALS) process.on(signal, leave);
  process.on('disconnect', leave);
  if (!process.connected) leave();
}

/** Tells the supervisor why this process cannot go on. */
export const reportFailure = (error: unknown): Promise<void> =>
  new Promise((resolve) => parent.send({ kind: 'failed', error: packError(error) }, resolve));
