import { readdirSync, readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Router from '@koa/router';
import type { Context } from 'koa';
import { codecs, OneM2MError, Status } from '#core';
import { readBody } from '#runtime';

/** The application's own pages and routes, served on the port that takes its notifications. */
export class Web {
  /** A route that throws a `OneM2MError` answers `{ error, status }` with the matching HTTP status. */
  readonly router: Router = new Router();
  readonly #reporters: (() => object | Promise<object>)[] = [];
  readonly #streams = new Set<ServerResponse>();

  /** @internal */
  constructor() {
    this.router.get('/health', async (context) => {
      const reports = await Promise.all(this.#reporters.map(async (report) => report()));
      context.body = Object.assign({ status: 'ok' }, ...reports);
    });
  }

  /** Adds fields to `GET /health`. */
  health(report: () => object | Promise<object>): void {
    this.#reporters.push(report);
  }

  /** Serves a folder's files, with `index.html` at `/`. Pages may load nothing inline and nothing from elsewhere. */
  page(folder: URL): void {
    const root = fileURLToPath(folder);
    const files = new Map<string, { type: string; body: Buffer }>();
    for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
      if (!entry.isFile()) continue;
      const file = join(entry.parentPath, entry.name);
      const path = join('/', file.slice(root.length)).replaceAll('\\', '/');
      files.set(path.replace(/\/index\.html$/, '/'), { type: extname(file), body: readFileSync(file) });
    }
    this.router.get('/{*path}', (context, next) => {
      const file = files.get(`/${context.params.path ?? ''}`);
      return file ? Object.assign(context, file) : next();
    });
  }

  /**
   * Serves a value as server-sent events, in JSON: at once, and again whenever it has changed by the time the
   * returned function is called.
   */
  live(path: string, read: () => unknown): () => void {
    const lastSent = new Map<ServerResponse, string>();
    const publish = (): void => {
      if (lastSent.size === 0) return;
      const event = `data: ${JSON.stringify(read())}\n\n`;
      for (const [stream, last] of lastSent) {
        // A slow reader gets the newest value once it has drained, instead of a growing backlog.
        if (last === event || stream.writableNeedDrain || stream.writableEnded) continue;
        lastSent.set(stream, event);
        stream.write(event);
      }
    };
    this.router.get(path, (context) => {
      const stream = context.res;
      context.respond = false;
      stream.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('retry: 1000\n\n');
      lastSent.set(stream, '');
      this.#streams.add(stream);
      stream.on('drain', publish).on('close', () => {
        lastSent.delete(stream);
        this.#streams.delete(stream);
      });
      publish();
    });
    return publish;
  }

  /** The JSON object in a request's body. Another site's form cannot send this type, so it cannot reach a route. */
  async readJson(context: Pick<Context, 'req' | 'is'>): Promise<Record<string, unknown>> {
    if (!context.is('application/json')) {
      throw new OneM2MError(Status.unsupportedMediaType, 'send a body with Content-Type: application/json');
    }
    return codecs.json.decode(await readBody(context.req));
  }

  /** @internal */
  endStreams(): void {
    for (const stream of this.#streams) stream.end();
  }
}
