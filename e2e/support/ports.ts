import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

// Below the range that systems give to outgoing connections, so a port stays free while its process restarts.
const LOWEST = 12_000;
const HIGHEST = 32_000;
const handedOut = new Set<number>();

export function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

/** A number that moves each of these ports to a free one. */
export async function freeOffset(ports: number[]): Promise<number> {
  for (;;) {
    const offset = randomInt(LOWEST - Math.min(...ports), HIGHEST - Math.max(...ports));
    const moved = ports.map((port) => port + offset);
    if (moved.some((port) => handedOut.has(port))) continue;
    for (const port of moved) handedOut.add(port);
    if ((await Promise.all(moved.map(isFree))).every(Boolean)) return offset;
  }
}

export function freePort(): Promise<number> {
  return freeOffset([0]);
}
