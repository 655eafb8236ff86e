import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { WebSocketServer, type WebSocket } from 'ws';
import { GatherbotError, InputError, messageOf } from './errors.js';

/** The limit for a WebSocket message. A page's commands are a few numbers each, and files go by POST. */
const MAX_MESSAGE_BYTES = 16 * 1024;

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** Answers a POST that carries the token. What it returns is sent as JSON. */
export interface Action {
  readonly maxBytes: number;
  handle(body: Uint8Array, query: URLSearchParams): unknown;
}

export interface Routes {
  /** 0 for any free port. */
  readonly port: number;
  /** Whether a free port will do if that one is taken. */
  readonly orAnyPort?: boolean;
  /** From a URL's path to a file. No other file is ever read. */
  readonly files: ReadonlyMap<string, string>;
  readonly actions?: ReadonlyMap<string, Action>;
  /** Whether the page may open WebSockets to other loopback ports, as it must to reach a tracker feed. */
  readonly reachesFeed?: boolean;
  /** Called for each WebSocket opened at `/socket?token=...`. */
  onSocket?(socket: WebSocket): void;
}

export interface LocalServer {
  /** The page's address. The token is in its fragment, which browsers keep out of requests and referrers. */
  readonly url: string;
  close(): Promise<void>;
}

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Entries for `Routes.files`, which serve each file of a flat folder under `prefix`. */
export function filesIn(folder: string, prefix: string): [string, string][] {
  return readdirSync(folder).map((name) => [prefix + name, join(folder, name)]);
}

/** Checks the Host header against DNS rebinding, and Origin against other sites' pages, even on this machine. */
function admit(request: IncomingMessage): URL {
  const { host = '', origin } = request.headers;
  const isOurs = (name: string) => host === new URL(`http://${name}:${request.socket.localPort}`).host;
  if (!['127.0.0.1', 'localhost'].some(isOurs))
    throw new Refusal(403, 'This server answers to 127.0.0.1 only.');
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new Refusal(403, 'Pages from other sites may not use this server.');
  }
  if (!request.url?.startsWith('/')) throw new Refusal(400, 'That is not a path.');
  return new URL(`http://${host}${request.url}`);
}

function requireToken(url: URL, token: string): void {
  const given = Buffer.from(url.searchParams.get('token') ?? '');
  if (given.length === token.length && timingSafeEqual(given, Buffer.from(token))) return;
  throw new Refusal(401, 'The token is missing or old. Open the link that gatherbot printed.');
}

async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new Refusal(413, `That is over the limit of ${maxBytes / 2 ** 20} MB.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function policy({ reachesFeed }: Routes): string {
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self'",
    "style-src 'self'",
    "img-src 'self' blob: data:",
    "media-src 'self' blob:",
    `connect-src 'self'${reachesFeed ? ' ws://127.0.0.1:*' : ''}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

const statusOf = (error: unknown) =>
  error instanceof Refusal ? error.status : error instanceof GatherbotError ? 422 : 500;

async function respond(routes: Routes, token: string, request: IncomingMessage, response: ServerResponse) {
  const send = (status: number, type: string, body: string | Buffer) =>
    response
      .writeHead(status, {
        'Content-Type': type,
        'Content-Security-Policy': policy(routes),
        'X-Content-Type-Options': 'nosniff',
        'Cross-Origin-Resource-Policy': 'same-origin',
        'Referrer-Policy': 'no-referrer',
        'Cache-Control': 'no-store',
      })
      .end(body);
  try {
    const url = admit(request);
    const file = request.method === 'GET' && routes.files.get(url.pathname);
    if (file) return send(200, MEDIA_TYPES[extname(file)] ?? 'application/octet-stream', readFileSync(file));
    const action = request.method === 'POST' && routes.actions?.get(url.pathname);
    if (!action) throw new Refusal(404, 'There is nothing here.');
    requireToken(url, token);
    const result = await action.handle(await readBody(request, action.maxBytes), url.searchParams);
    send(200, 'application/json', JSON.stringify(result ?? null));
  } catch (error) {
    request.resume(); // A browser reads the answer only once its upload has been taken.
    send(statusOf(error), 'text/plain; charset=utf-8', messageOf(error));
  }
}

/** Serves a page to this machine alone. Anything but its fixed files needs a token made at this launch. */
export async function serveLocally(routes: Routes): Promise<LocalServer> {
  const token = randomBytes(18).toString('base64url');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const server = createServer((request, response) => void respond(routes, token, request, response));

  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    try {
      const url = admit(request);
      if (url.pathname !== '/socket' || !routes.onSocket) throw new Refusal(404, 'There is nothing here.');
      requireToken(url, token);
      sockets.handleUpgrade(request, stream, head, (socket) => {
        socket.on('error', () => {}); // ws has already begun to close it, with the fitting code.
        routes.onSocket?.(socket);
      });
    } catch (error) {
      const status = statusOf(error);
      stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
        stream.destroy(),
      );
    }
  });

  const listen = (port: number) => once(server.listen(port, '127.0.0.1'), 'listening');
  await listen(routes.port).catch((error: NodeJS.ErrnoException) => {
    if (routes.orAnyPort) return listen(0);
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : error.message;
    throw new InputError({ text: `Cannot listen on port ${routes.port}: ${cause}.`, cause: 'port-taken' });
  });

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/#token=${token}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
