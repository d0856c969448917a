import type { Vocabulary } from '../../src/api.js';
import { isFailure } from '../format.js';
import { labelOf, labelText, type Lane, type Row } from './layout.js';

/** Mermaid reads `;`, `#`, `%%` and markup inside a label, so all but plain characters become its entity codes. */
function escape(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[^\p{L}\p{N} _.,/()·…-]/gu, (character) => `#${character.codePointAt(0)};`);
}

function arrowOf({ message, isAnswer }: Row): string {
  if (isAnswer) return isFailure(message.rsc) ? '--x' : '-->>';
  return message.kind === 'notification' ? '-)' : '->>';
}

export function toMermaid(lanes: readonly Lane[], rows: readonly Row[], vocabulary: Vocabulary): string {
  const aliases = new Map(lanes.map(({ id }, index) => [id, `P${index + 1}`]));
  const lines = [
    ...lanes.map(({ id, name }) => `participant ${aliases.get(id)} as ${escape(name)}`),
    ...rows.map((row) => {
      const text = escape(labelText(labelOf(row, vocabulary)));
      return `${aliases.get(row.from)}${arrowOf(row)}${aliases.get(row.to)}: ${text}`;
    }),
  ];
  return `sequenceDiagram\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
