import { randomInt } from 'node:crypto';
import { createServer, type Server } from 'node:net';

// Below the range that systems give to outgoing connections, so a port stays free while its process restarts.
const LOWEST = 10_200;
const SPAN = 11_000;
/** Longer than any test file runs. */
const RESERVED_MS = 300_000;

function hold(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(undefined));
    server.listen(port, '127.0.0.1', () => resolve(server.unref()));
  });
}

export async function isFree(port: number): Promise<boolean> {
  const server = await hold(port);
  return server !== undefined && new Promise((resolve) => server.close(() => resolve(true)));
}

/** A number that moves each of these ports to a free one. */
export async function freeOffset(ports: number[]): Promise<number> {
  for (;;) {
    const offset = randomInt(LOWEST - Math.min(...ports), LOWEST + SPAN - Math.max(...ports));
    const moved = [...new Set(ports)].map((port) => port + offset);
    // Holding its twin keeps other workers off a port while nothing listens on it.
    const twins = await Promise.all(moved.map((port) => hold(port + SPAN)));
    const release = () => twins.forEach((twin) => twin?.close());
    if (twins.every(Boolean) && (await Promise.all(moved.map(isFree))).every(Boolean)) {
      setTimeout(release, RESERVED_MS).unref();
      return offset;
    }
    release();
  }
}

export function freePort(): Promise<number> {
  return freeOffset([0]);
}
