// The pages of docs/api/, from the declarations and their comments. api-report.mjs finds the declarations.
import ts from 'typescript';

const NOTICE = "<!-- Written by `npm run api`. Edit the source's comments, not this file. -->";
const SUPPORTING = 'supporting-types';
const PURPOSES = {
  core: "oneM2M's resource types, status codes, errors and formats.",
  ae: 'The SDK for applications. [Writing an application](../applications.md) explains it.',
  client: 'A client for scripts and pages, which registers nothing. [Scripts and pages](../client.md) explains it.',
  cse: 'A CSE inside your own program or test. Its options are the [settings](../settings.md), in camel case.',
  'home-lighting': "What the home's applications agree on, and the drivers of [lamps](../lamps.md).",
  [SUPPORTING]: 'Types that the exports take or return. They cannot be imported by name.',
};
const KINDS = [
  [ts.SymbolFlags.Function, 'function'],
  [ts.SymbolFlags.Class, 'class'],
  [ts.SymbolFlags.Variable, 'const'],
  [ts.SymbolFlags.Interface, 'interface'],
  [ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Enum, 'type'],
];

const printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });
const rankOf = (symbol) => KINDS.findIndex(([flags]) => symbol.flags & flags);

/** Outside backticks, Markdown would hide `<container>` as a tag. */
const asProse = (comment) => comment.replace(/(`[^`]*`)|[<*]/g, (found, code) => code ?? `\\${found}`);

/** With the comments of its members. Its own comment becomes the text above it. */
function codeOf(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.parent)
    .replace(/^(\/\*[^]*?\*\/\s*)*(export )?(declare )?/, '')
    .replace(/^ +#private;\n/m, '');
}

/**
 * File names and their texts. `exported` maps each entry point to its `{ name, symbol }`s,
 * and `supporting` lists the symbols that those lead to.
 */
export function referencePages({ packageName, exported, supporting, checker, statementsOf, usedBy }) {
  const pages = new Map([...exported, [SUPPORTING, supporting.map((symbol) => ({ name: symbol.name, symbol }))]]);
  const sections = new Map();
  const homes = new Map();
  for (const [page, members] of pages) {
    const taken = [];
    const sorted = members.toSorted((a, b) => rankOf(a.symbol) - rankOf(b.symbol));
    sections.set(
      page,
      sorted.map(({ name, symbol }) => {
        const title = `${KINDS[rankOf(symbol)][1]} ${name}`;
        const slug = title.toLowerCase().replace(' ', '-');
        const repeats = taken.filter((each) => each === slug).length;
        const anchor = repeats ? `${slug}-${repeats}` : slug;
        taken.push(slug);
        if (!homes.has(symbol)) homes.set(symbol, { page, anchor });
        return { name, symbol, title, anchor };
      }),
    );
  }
  const linkTo = (symbol) => `[\`${symbol.name}\`](${homes.get(symbol).page}.md#${homes.get(symbol).anchor})`;

  function section(page, { symbol, title }) {
    if (homes.get(symbol).page !== page) return [`## ${title}`, `The same as ${linkTo(symbol)}.`];
    const comment = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    const used = usedBy(symbol).filter((each) => each !== symbol);
    return [
      `## ${title}`,
      asProse(comment),
      ['```ts', ...statementsOf(symbol).map(codeOf), '```'].join('\n'),
      used.length > 0 && `See ${used.map(linkTo).join(', ')}.`,
    ];
  }

  return [...sections].map(([page, members]) => {
    if (!PURPOSES[page]) throw new Error(`say in tools/build/api-reference.mjs what ${page} is for`);
    const parts = [
      NOTICE,
      page === SUPPORTING ? '# Supporting types' : `# ${packageName}/${page}`,
      PURPOSES[page],
      members.map(({ name, anchor }) => `[\`${name}\`](#${anchor})`).join(',\n'),
      ...members.flatMap((member) => section(page, member)),
    ];
    return [`docs/api/${page}.md`, `${parts.filter(Boolean).join('\n\n').replaceAll('\r\n', '\n')}\n`];
  });
}
