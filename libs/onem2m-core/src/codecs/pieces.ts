/** Large content in pieces that are each quick to write. Joined, they are what its codec gives. */
import { type Model, standardModel } from '../model/model.js';
import { type Content, isRecord } from '../primitives.js';
import { cborPieces } from './cbor.js';
import type { Format } from './formats.js';
import { isLarge, runsOf, sizeOf } from './size.js';
import { xmlPieces } from './xml-write.js';

function* jsonPieces(value: unknown): Generator<string> {
  if (Array.isArray(value) && isLarge(value)) {
    let separator = '[';
    for (const run of runsOf<unknown>(value, sizeOf)) {
      yield separator;
      separator = ',';
      if (run.length === 1) yield* jsonPieces(run[0] ?? null);
      else yield JSON.stringify(run).slice(1, -1);
    }
    yield ']';
  } else if (isRecord(value) && isLarge(value)) {
    yield '{';
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    for (const [index, [name, member]] of members.entries()) {
      yield `${index === 0 ? '' : ','}${JSON.stringify(name)}:`;
      yield* jsonPieces(member);
    }
    yield '}';
  } else yield JSON.stringify(value);
}

/** All are text, or all are bytes. */
export function piecesOf(
  content: Content,
  format: Format,
  model: Model = standardModel,
): Iterable<string | Uint8Array> {
  if (format === 'xml') return xmlPieces(content, model);
  return format === 'cbor' ? cborPieces(content) : jsonPieces(content);
}
