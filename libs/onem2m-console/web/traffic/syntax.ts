/** Splits a body into pieces to colour. It only adds and drops white space, so a broken body shows as it is. */

export interface Piece {
  readonly text: string;
  readonly kind?: 'name' | 'value';
}

function newLine(depth: number): Piece {
  return { text: `\n${'  '.repeat(Math.min(Math.max(depth, 0), 20))}` };
}

function jsonPieces(body: string, indent: boolean): Piece[] {
  const all = body.match(/"(?:[^"\\]|\\[^])*"?|[{}[\],:]|\s+|[^\s"{}[\],:]+/g) ?? [];
  const tokens = indent ? all.filter((token) => token.trim()) : all;
  let depth = 0;
  return tokens.flatMap((text, index): Piece[] => {
    const next = tokens[index + 1]?.trim() || tokens[index + 2];
    if (/^".*"$/.test(text) && next === ':') {
      return [{ text: '"' }, { text: text.slice(1, -1), kind: 'name' }, { text: '"' }];
    }
    if (!/^[{}[\],:]$/.test(text)) return [{ text, kind: 'value' }];
    if (!indent) return [{ text }];
    if (text === ':') return [{ text: ': ' }];
    if (text === ',') return [{ text }, newLine(depth)];
    if (text === '{' || text === '[') return /^[}\]]$/.test(next ?? '') ? [{ text }] : [{ text }, newLine(++depth)];
    return /^[{[]$/.test(tokens[index - 1] ?? '') ? [{ text }] : [newLine(--depth), { text }];
  });
}

function tagPieces(tag: string): Piece[] {
  return tag.split(/("[^"]*"|'[^']*'|[\w:.-]+)/).map((text, index) => {
    if (index % 2 === 0) return { text };
    return { text, kind: /^["']/.test(text) ? 'value' : 'name' };
  });
}

function xmlPieces(body: string, indent: boolean): Piece[] {
  const tokens = body.match(/<!\[CDATA\[[^]*?\]\]>|<[^<>]*>?|[^<]+/g) ?? [];
  let depth = 0;
  let last: 'nothing' | 'opening' | 'closing' | 'text' = 'nothing';
  return tokens.flatMap((text, index): Piece[] => {
    if (!text.startsWith('<') || text.startsWith('<![')) {
      const isLayout = !text.trim() && !(last === 'opening' && tokens[index + 1]?.startsWith('</'));
      if (indent && isLayout) return [];
      last = 'text';
      return [{ text, kind: 'value' }];
    }
    const closes = text.startsWith('</');
    const opens = !closes && !/^<[?!]|\/>$/.test(text);
    if (closes) depth--;
    const breaks = indent && (last === 'closing' || (last === 'opening' && !closes));
    const pieces = [...(breaks ? [newLine(depth)] : []), ...tagPieces(text)];
    if (opens) depth++;
    last = opens ? 'opening' : 'closing';
    return pieces;
  });
}

export function piecesOf(body: string, indent: boolean): Piece[] {
  if (/^\s*[{[]/.test(body)) return jsonPieces(body, indent);
  return /^\s*</.test(body) ? xmlPieces(body, indent) : [{ text: body }];
}
