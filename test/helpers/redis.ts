/** A Redis of the test's own, on loopback, and worker processes for it. Guard their use with `REDIS_SERVER`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { COMMAND } from './command.js';
import { REDIS_SERVER } from './needs.js';

export function until(condition) {
  return vi.waitUntil(condition, { timeout: 60_000, interval: 10 });
}

/** A loopback port that was opened here and closed again. */
export async function closedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A process that is killed when the test ends. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  const ended = once(child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...output }));
  const stop = (signal) => (child.kill(signal), ended);
  onTestFinished(() => stop('SIGKILL'));
  return { output, ended, stop, says: (text) => until(() => (output.stdout + output.stderr).includes(text)) };
}

export function startCommand(...args) {
  return start(process.execPath, [COMMAND, ...args]);
}

export async function startWorker(url) {
  const worker = startCommand('worker', '--queue', url, '--workers', '1', '--json');
  await worker.says('ready for studies');
  return worker;
}

/** `settings` are those of redis.conf. */
export async function startRedis(settings = {}) {
  const { Redis } = await import('ioredis');
  const port = await closedPort();
  const dir = mkdtempSync(join(tmpdir(), 'tearflow-redis-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const all = { bind: '127.0.0.1', port, dir, save: '', ...settings };
  const args = Object.entries(all).flatMap(([name, value]) => [`--${name}`, String(value)]);
  let server;
  const up = () => (server = start(REDIS_SERVER, args)).says('Ready to accept connections');
  await up();
  const client = new Redis({ host: '127.0.0.1', port, password: settings.requirepass, maxRetriesPerRequest: null });
  client.on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return { port, url: `redis://127.0.0.1:${port}`, client, up, kill: () => server.stop('SIGKILL') };
}
