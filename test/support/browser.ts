// The built product with a simulated room, and a real Chromium to use its panel.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
export const LAPTOP = { viewport: { width: 1366, height: 800 } };
const PATIENCE_MS = 60_000;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

interface Served {
  pid?: number;
  printed(): string;
  stop(): Promise<void>;
}

/** Resolves once the sound runs. */
async function serve(port: number, stateDir: string): Promise<Served> {
  const options = ['--simulate', '--host', '127.0.0.1', '--port', `${port}`, '--state', stateDir];
  const child = spawn(process.execPath, ['dist/ringout.js', 'serve', ...options]);
  const ended = once(child, 'close');
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (printed += chunk));
  const health = (): Promise<{ audio?: string }> =>
    fetch(`http://127.0.0.1:${port}/api/health`).then(
      (response) => response.json(),
      () => ({}),
    );
  while ((await health()).audio !== 'running') {
    if (child.exitCode !== null) throw new Error(`ringout serve ended: ${printed}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  const stop = async (): Promise<void> => {
    child.kill();
    await ended;
  };
  return { pid: child.pid, printed: () => printed, stop };
}

function launchChromium(): Promise<Browser> {
  const places = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  // No name resolves, so nothing can leave the machine.
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--disable-gpu'];
  return chromium.launch({ executablePath: places.find(existsSync), args });
}

export interface OpenOptions extends BrowserContextOptions {
  /** `null` leaves the phone logged out. The default is the installer's. */
  secret?: string | null;
  /** Another way to the box, such as a proxy. */
  url?: string;
}

export interface Panel {
  url: string;
  port: number;
  /** Of the supervisor. */
  pid(): number | undefined;
  /** The installer's. */
  secret: string;
  /** Script errors and breaches of the content security policy, from every page. */
  errors: string[];
  /** A new phone, on a screen such as `notches`, once it is live. */
  open(screen?: string, options?: OpenOptions): Promise<Page>;
  /** The API as the installer. Throws on a refusal. */
  // biome-ignore lint/suspicious/noExplicitAny: tests look into any answer
  call(method: string, path: string, body?: unknown): Promise<any>;
  /** Stops the box, and starts it again on the same port and state. */
  restart(): Promise<void>;
  /** Closes every phone. */
  closePages(): Promise<void>;
  close(): Promise<void>;
}

export async function startPanel(): Promise<Panel> {
  const stateDir = mkdtempSync(join(tmpdir(), 'ringout-panel-'));
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  let [box, browser] = await Promise.all([serve(port, stateDir), launchChromium()]);
  const secret = /Installer secret: (\S+)/.exec(box.printed())?.[1] ?? '';
  const errors: string[] = [];
  let cookie = '';

  async function call(method: string, path: string, body?: unknown): Promise<unknown> {
    const headers = { cookie, ...(body !== undefined && { 'content-type': 'application/json' }) };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? cookie;
    return JSON.parse(text || 'null');
  }
  await call('POST', '/api/login', { secret });

  async function open(screen = 'show', options: OpenOptions = {}): Promise<Page> {
    const { secret: typed = secret, url: way = url, ...device } = options;
    const context = await browser.newContext(device.viewport ? device : { ...PHONE, ...device });
    context.setDefaultTimeout(PATIENCE_MS);
    if (typed !== null) await context.request.post(`${url}/api/login`, { data: { secret: typed } });
    const page = await context.newPage();
    page.on('pageerror', (error) => errors.push(`${error.stack}`));
    page.on('console', (line) => /Content Security Policy/.test(line.text()) && errors.push(line.text()));
    await page.goto(`${way}/#/${screen}`);
    await page
      .locator(typed === null ? 'form' : '.shell:not(.stale) main > :not(progress)')
      .first()
      .waitFor();
    return page;
  }

  return {
    url,
    port,
    pid: () => box.pid,
    secret,
    errors,
    open,
    call,
    async restart(): Promise<void> {
      await box.stop();
      box = await serve(port, stateDir);
    },
    async closePages(): Promise<void> {
      await Promise.all(browser.contexts().map((context) => context.close()));
    },
    async close(): Promise<void> {
      await Promise.all([browser.close(), box.stop()]);
      rmSync(stateDir, { recursive: true, force: true });
    },
  };
}

/** Everything that axe-core finds on the page as it stands, a line each. */
export async function axeFindings(page: Page): Promise<string[]> {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  return violations.flatMap(({ id, impact, nodes }) =>
    nodes.map(({ html }) => `${impact} ${id}: ${html.slice(0, 160)}`),
  );
}
