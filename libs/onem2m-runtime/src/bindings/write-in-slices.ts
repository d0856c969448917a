/** Serializes a large answer without making other requests wait for it. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Encode, encodeAtOnce, type Format, isLarge, piecesOf, type ResponsePrimitive } from '#core';

const SLICE_MS = 5;

/** One slice runs in each turn of the event loop, however many answers are under way. */
let lastSlice = Promise.resolve();

async function encodeInSlices(asBytes: boolean, what: Parameters<Encode>): Promise<string | Uint8Array> {
  const slices: (string | Uint8Array)[] = [];
  let pieces: (string | Uint8Array)[] = [];
  let end = performance.now() + SLICE_MS;
  for (const piece of piecesOf(...what)) {
    pieces.push(asBytes && typeof piece === 'string' ? Buffer.from(piece) : piece);
    if (performance.now() < end) continue;
    slices.push(joined(pieces));
    pieces = [];
    await (lastSlice = lastSlice.then(() => nextTurn()));
    end = performance.now() + SLICE_MS;
  }
  return joined(slices.concat(pieces));
}

function joined(pieces: readonly (string | Uint8Array)[]): string | Uint8Array {
  return typeof pieces[0] === 'string' ? pieces.join('') : Buffer.concat(pieces as Uint8Array[]);
}

/**
 * What `write`, a binding's writer, makes of the response. For large content it runs once to show what it would
 * encode, and again with the outcome of that; after a failure it may go on to ask for another format. `asBytes` gives
 * it large text as UTF-8, since converting megabytes at the socket would be one long step.
 */
export function writeInSlices<T>(
  response: ResponsePrimitive,
  write: (encode: Encode) => T,
  asBytes = false,
): T | Promise<T> {
  return isLarge(response.pc) ? writeLarge(write, asBytes) : write(encodeAtOnce);
}

async function writeLarge<T>(write: (encode: Encode) => T, asBytes: boolean): Promise<T> {
  const outcomes = new Map<Format, PromiseSettledResult<string | Uint8Array>>();
  for (;;) {
    const asked: Parameters<Encode>[] = [];
    const written = write((content, format, model) => {
      if (!isLarge(content)) return encodeAtOnce(content, format, model);
      const outcome = outcomes.get(format);
      if (outcome?.status === 'rejected') throw outcome.reason;
      if (!outcome) asked.push([content, format, model]);
      return outcome?.value ?? '';
    });
    const [what] = asked;
    if (!what) return written;
    const [outcome] = await Promise.allSettled([encodeInSlices(asBytes, what)]);
    outcomes.set(what[1], outcome);
  }
}
