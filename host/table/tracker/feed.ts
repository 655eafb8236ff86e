import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { InputError, messageOf } from '../../system/errors.js';
import type { FeedMessage } from './message.js';
import { parseFrame } from './parse.js';
import type { FeedOptions, TrackerFeed, TrackerListener } from './tracker.js';

const DEFAULT_FEED_PORT = 8417;
/** 64 robots with long names and every digit take under 16 KB. */
const MOST_MESSAGE_BYTES = 32 * 1024;
const MOST_CLIENTS = 8;
const LOOPBACK = /^(127\.0\.0\.1|localhost)(:\d+)?$/;

/** Checking Host defeats DNS rebinding. A browser also sends Origin, and its page must be local and hold the token. */
function isAdmitted({ headers: { host = '', origin }, url = '' }: IncomingMessage, token: string): boolean {
  if (!LOOPBACK.test(host)) return false;
  if (origin === undefined) return true;
  const given = Buffer.from(new URLSearchParams(url.split('?')[1]).get('token') ?? '');
  const isLocal = LOOPBACK.test(origin.replace(/^http:\/\//, ''));
  return isLocal && given.length === token.length && timingSafeEqual(given, Buffer.from(token));
}

function serve(socket: WebSocket, { names, clock }: FeedOptions, listeners: Set<TrackerListener>): void {
  const send = (message: FeedMessage) => socket.send(JSON.stringify(message));
  let complainedAtMs = -Infinity;

  /** Reports a bad message at most once a second: a tracker repeats its mistake, and may never read the reply. */
  function complain(message: string): void {
    if (Date.now() - complainedAtMs < 1000 || socket.bufferedAmount > 0) return;
    complainedAtMs = Date.now();
    send({ type: 'error', message });
    for (const listener of listeners) listener.onProblem?.(message);
  }

  socket.on('error', (error) => {
    for (const listener of listeners) listener.onProblem?.(`${error.message}, so the connection was closed.`);
  });
  socket.on('message', (data) => {
    try {
      const { ageMs, poses, problem } = parseFrame(String(data), names, Date.now());
      if (problem) complain(problem);
      for (const listener of listeners) listener.onFrame({ capturedAtMs: clock.nowMs() - ageMs, poses });
    } catch (error) {
      complain(messageOf(error));
    }
  });
  send({ type: 'hello', version: 1, names });
}

/** Takes poses from any tracker on this machine. */
export async function openTrackerFeed(options: FeedOptions): Promise<TrackerFeed> {
  const { port = DEFAULT_FEED_PORT } = options;
  const token = randomBytes(18).toString('base64url');
  const listeners = new Set<TrackerListener>();
  const server: WebSocketServer = new WebSocketServer({
    host: '127.0.0.1',
    port,
    maxPayload: MOST_MESSAGE_BYTES,
    verifyClient: ({ req }, decide) =>
      server.clients.size < MOST_CLIENTS ? decide(isAdmitted(req, token), 403) : decide(false, 503),
  });
  server.on('connection', (socket) => {
    serve(socket, options, listeners);
    socket.on('close', () => {
      if (server.clients.size === 0) for (const listener of listeners) listener.onGone?.();
    });
  });

  await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : error.message;
    throw new InputError({
      text: `Cannot take poses on port ${port}: ${cause}.`,
      cause: 'tracker-port-taken',
    });
  });

  const address = `ws://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return {
    address,
    url: `${address}?token=${token}`,
    listen(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    async close() {
      listeners.clear();
      for (const socket of server.clients) socket.terminate();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
