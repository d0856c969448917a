import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  rawHeaders: string[];
  text: string;
  body: any;
  /** The body's `m2m:sgn`. */
  sgn: any;
}

/** An HTTP server that records what it is sent. `answer` gives the status code; undefined never answers. */
export async function receiver(answer: (received: Received) => number | undefined | Promise<number> = () => 2000) {
  const received: Received[] = [];
  const server = createServer(async (request, response) => {
    const content = await text(request);
    const body = request.headers['content-type']?.includes('json') && content ? JSON.parse(content) : undefined;
    const { url: path = '', headers, rawHeaders } = request;
    const entry = { path, headers, rawHeaders, text: content, body, sgn: body?.['m2m:sgn'] };
    received.push(entry);
    const rsc = await answer(entry);
    if (rsc) response.writeHead(rsc < 4000 ? 200 : rsc < 5000 ? 400 : 500, { 'X-M2M-RSC': rsc }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    received,
    close,
    /** Waits for so many messages, verification requests aside, and returns them. */
    async take(count: number) {
      const events = () => received.filter(({ text }) => !text.includes('vrq'));
      await expect.poll(() => events().length).toBeGreaterThanOrEqual(count);
      return events();
    },
  };
}

/** A loopback URL on which nothing listens. */
export async function deadUrl() {
  const { url, close } = await receiver();
  await close();
  return url;
}

export async function fakeServer(handler: RequestListener) {
  const server = createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as any).port}`;
}
