import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { HttpText } from '../../src/message.js';
import { count } from '../format.js';
import { longNamesFor, useVocabulary } from '../vocabulary.js';
import { type Piece, piecesOf } from './syntax.js';

function Pieces({ pieces, names }: { pieces: readonly Piece[]; names: ReadonlyMap<string, string> }): VNode {
  return (
    <>
      {pieces.map(({ text, kind }) => {
        const long = kind === 'name' ? (names.get(text) ?? names.get(text.toLowerCase())) : undefined;
        if (long) return <abbr title={long}>{text}</abbr>;
        return kind ? <span class={`syntax-${kind}`}>{text}</span> : text;
      })}
    </>
  );
}

function headPieces(startLine: string, headers: HttpText['headers']): Piece[] {
  return [
    ...startLine
      .split(/(?<=[?&])(\w+)(?==)/)
      .map((text, index): Piece => (index % 2 ? { text, kind: 'name' } : { text })),
    ...headers.flatMap(([name, value]): Piece[] => [
      { text: '\n' },
      { text: name, kind: 'name' },
      { text: `: ${value}` },
    ]),
  ];
}

function hexOf(base64: string): string {
  return Array.from(atob(base64), (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join(' ');
}

/** An HTTP message, with the long name of each short one on hover. */
export function HttpView({ startLine, http, indent }: { startLine: string; http: HttpText; indent: boolean }): VNode {
  const vocabulary = useVocabulary();
  return useMemo(() => {
    const { headers, body, binary, cutFrom } = http;
    const pieces = binary ? [{ text: hexOf(body ?? '') }] : piecesOf(body ?? '', indent);
    return (
      <div class="http">
        <pre>
          <Pieces pieces={headPieces(startLine, headers)} names={longNamesFor(vocabulary, '')} />
        </pre>
        {body && (
          <pre>
            <Pieces pieces={pieces} names={longNamesFor(vocabulary, body)} />
          </pre>
        )}
        {cutFrom && <p class="quiet">This is the start of {count(cutFrom)} bytes.</p>}
      </div>
    );
  }, [vocabulary, http, indent]);
}
