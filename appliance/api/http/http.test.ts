import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request as requestSecurely } from 'node:https';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { lacks } from '../../../scripts/tools.ts';
import { until } from '../../../test/support/serve.ts';
import { type Call, rawRequest, startTestServer, type TestServer } from '../../../test/support/test-server.ts';
import { SimulatedLink } from '../../audio/simulated/simulated-link.ts';
import { startServer } from '../server.ts';

const scratch = mkdtempSync(join(tmpdir(), 'ringout-http-'));
let server: TestServer;
let stranger: Call;
beforeAll(async () => {
  const panelDir = join(scratch, 'panel');
  mkdirSync(join(panelDir, 'assets'), { recursive: true });
  writeFileSync(join(scratch, 'private.txt'), 'private');
  writeFileSync(join(panelDir, 'index.html'), '<p>panel');
  writeFileSync(join(panelDir, 'assets/a-1.js'), 'script');
  writeFileSync(join(panelDir, 'assets/a-1.js.gz'), gzipSync('script'));
  server = await startTestServer({ panelDir, env: { RINGOUT_HOSTS: 'PA.example.org, other.example.org' } });
  stranger = await server.as(null);
});
afterAll(() => server.close().then(() => rmSync(scratch, { recursive: true })));

const raw = (method, path, headers, body = undefined) =>
  rawRequest(server.url, { method, path, headers: { authorization: `Bearer ${server.token}`, ...headers } }, body);
const JSON_TYPE = { 'content-type': 'application/json' };
const MUTE = '{"channels.0.mute":true}';

describe('the panel', () => {
  it('is public, compressed, and under a content security policy', async () => {
    const page = await stranger('GET', '/?from=qr', undefined, { 'sec-fetch-site': 'cross-site' });
    expect([page.body, page.headers.get('cache-control')]).toEqual(['<p>panel', 'no-cache']);
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
    const { body, headers } = await stranger('GET', '/assets/a-1.js');
    expect([body, headers.get('content-encoding')]).toEqual(['script', 'gzip']);
    expect(headers.get('cache-control')).toContain('immutable');
  });

  it.each(['/../private.txt', '/assets/../../private.txt', '/%2e%2e/private.txt', '/%zz'])(
    'has no %s',
    async (path) => {
      const { status, body } = await raw('GET', path, {});
      expect([400, 404]).toContain(status);
      expect(Object.keys(JSON.parse(body))).toEqual(['message']);
    },
  );
});

describe('the guards', () => {
  it.each([
    ['ringout.local', 200],
    ['RINGOUT.local.:8080', 200],
    ['ringout', 200],
    ['[::1]:80', 200],
    ['pa.example.org', 200],
    ['rebound.example', 403],
    ['127.0.0.1.rebound.example', 403],
    ['ringout.local.rebound.example:80', 403],
  ])('answer the host name %s with %i', async (host, status) => {
    for (const path of ['/api/health', '/api/status']) expect((await raw('GET', path, { host })).status).toBe(status);
  });

  it.each([
    { origin: 'http://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ])('refuse a request with %j, whatever login it has', async (foreign) => {
    const headers = { ...JSON_TYPE, ...foreign };
    expect((await raw('PATCH', '/api/settings', headers, MUTE)).status).toBe(403);
    expect((await raw('POST', '/api/login', headers, JSON.stringify({ secret: server.secret }))).status).toBe(403);
    const socket = new WebSocket(`${server.url}/api/live`, {
      headers: { authorization: `Bearer ${server.token}`, ...foreign },
    });
    await expect(once(socket, 'open')).rejects.toThrow('403');
    expect(server.box.settings.revision).toBe(0);
  });

  it("let the box's own page through", async () => {
    const own = { ...JSON_TYPE, origin: server.url, 'sec-fetch-site': 'same-origin' };
    expect((await raw('PATCH', '/api/settings', own, '{}')).status).toBe(200);
  });

  it.each([
    ['a form', { 'content-type': 'text/plain' }, MUTE, 415, 'Content-Type: application/json'],
    ['broken JSON', JSON_TYPE, '{"name":', 400, 'not valid JSON'],
    ['no body', JSON_TYPE, '', 400, 'name is missing: it must be one line of 1 to 60 characters'],
    ['a list', JSON_TYPE, '[]', 400, 'the body must be an object with name'],
    ['a strange field', JSON_TYPE, '{"name":"a","nmae":1}', 400, 'there is no field "nmae": the body takes name'],
    ['a prototype', JSON_TYPE, '{"__proto__":{"name":"a"}}', 400, '__proto__'],
    ['deep nesting', JSON_TYPE, '['.repeat(30_000), 400, 'nest 16 deep'],
    ['too much', { ...JSON_TYPE, 'content-length': 70_000 }, '', 413, 'up to 65536 bytes'],
  ])('refuse %s', async (_, headers, body, status, cause) => {
    const answer = await raw('POST', '/api/scenes', headers, body);
    expect([answer.status, JSON.parse(answer.body).message]).toEqual([status, expect.stringContaining(cause)]);
  });

  it.each(['0', '1.5', 'ten', '', '1e2', '1001'])('name the range of limit=%s', async (limit) => {
    expect((await server.call('GET', `/api/log?limit=${limit}`)).body.message).toMatch(
      /^limit must be a whole number from 1 to 1000, not /,
    );
  });

  it('refuse a stranger before reading the body', async () => {
    const headers = { 'content-length': 100e6, 'content-type': 'application/octet-stream' };
    expect((await rawRequest(`${server.url}/api/restore`, { method: 'POST', headers })).status).toBe(401);
  });

  it("limit a stranger's rate, and not by that the operator's", async () => {
    const steady = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    let answer = await stranger('GET', '/api/health');
    for (let sent = 0; sent < 301 && answer.status === 200; sent++) answer = await stranger('GET', '/api/health');
    expect([answer.status, answer.headers.get('retry-after')]).toEqual([429, '1']);
    expect((await server.call('GET', '/api/status')).status).toBe(200);
    steady.mockRestore();
  });

  it('let nobody take all the connections', async () => {
    const phone = await server.phone();
    const port = Number(new URL(server.url).port);
    const hoard = [];
    while (hoard.length < 520) {
      hoard.push(connect({ port, host: '127.0.0.1', localAddress: '127.0.0.7' }).on('error', () => {}));
      await once(hoard.at(-1), 'connect');
    }
    await until(() => hoard[0].closed);
    expect([(await raw('GET', '/api/status', {})).status, phone.socket.readyState]).toEqual([200, WebSocket.OPEN]);
    for (const socket of hoard) socket.destroy();
  });
});

describe('a start', () => {
  const start = (options) => {
    const link = new SimulatedLink({ speed: 0 });
    const env = { RINGOUT_SECRET_FILE: join(scratch, 'none') };
    const place = { host: '127.0.0.1', port: 0, stateDir: join(scratch, 'state') };
    return startServer({ link, env, print: () => {}, ...place, ...options }).finally(() => link.close());
  };

  it('on a port that is taken says so, and keeps the first secret for the next', async () => {
    await expect(start({ port: Number(new URL(server.url).port) })).rejects.toThrow(/is in use.*--port/);
    const next = await start({});
    await next.close();
    expect(next.firstSecret).toEqual(expect.any(String));
  });

  it.skipIf(lacks('openssl'))('with a certificate serves HTTPS, under the name in it', async () => {
    const tls = { certFile: join(scratch, 'cert.pem'), keyFile: join(scratch, 'key.pem') };
    const making =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pa -addext subjectAltName=DNS:pa.church.example';
    execFileSync('openssl', [...making.split(' '), '-out', tls.certFile, '-keyout', tls.keyFile], { stdio: 'ignore' });
    await expect(start({ tls: { ...tls, keyFile: tls.certFile } })).rejects.toThrow('a certificate and its own key');
    const { urls, firstSecret, close } = await start({ tls, stateDir: join(scratch, 'secure') });
    const headers = { ...JSON_TYPE, host: 'pa.church.example' };
    const options = { method: 'POST', ca: readFileSync(tls.certFile), servername: headers.host, headers };
    const sent = requestSecurely(`${urls[0]}/api/login`, options).end(JSON.stringify({ secret: firstSecret }));
    const [response] = await once(sent, 'response');
    await close();
    expect([response.statusCode, response.headers['set-cookie'][0]]).toEqual([
      200,
      expect.stringContaining('; Secure'),
    ]);
  });
});
