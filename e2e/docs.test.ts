// The pages' examples run beside what they describe. Here: whatever a page refers to exists.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' }).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name.replaceAll('\\', '/')}` : [],
  ),
];
const read = (file: string) => readFileSync(file, 'utf8');
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
const source = ['apps', 'libs', 'tools']
  .flatMap((group) => readdirSync(group, { recursive: true, encoding: 'utf8' }).map((file) => join(group, file)))
  .filter((file) => /\/src\/.*\.ts$|^tools\/build\/.*\.mjs$/.test(file))
  .map(read)
  .join('\n');

const linksOf = (page: string) => matches(read(page), /\]\((?!https?:)([^)]+)\)/g);

/** As on GitHub, where a repeated title gets a number. */
function anchorsOf(page: string) {
  const slugs = matches(read(page), /^#+ (.*)/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((each) => each === slug).length;
    return repeats ? `${slug}-${repeats}` : slug;
  });
}
const anchors = new Map(pages.map((page) => [join(page), anchorsOf(page)]));

test.each(pages)('the links and paths in %s lead somewhere', (page) => {
  const broken = linksOf(page).filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchors.get(join(target))?.includes(anchor));
  });
  const missing = matches(read(page), /`((?:libs|tools|e2e)\/[\w./-]+)`/g).filter((path) => !existsSync(path));
  expect([...broken, ...missing]).toEqual([]);
});

test('the package holds every page, and every file that a page links to', () => {
  const listed: string[] = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE', 'package.json'];
  const isPacked = (file: string) => listed.some((entry) => `${file}/`.startsWith(`${entry}/`));
  const linked = pages.flatMap((page) =>
    linksOf(page).flatMap((link) => (link.startsWith('#') ? [] : posix.join(posix.dirname(page), link.split('#')[0]))),
  );
  expect(linked).toContain('docs/images/demo.png');
  expect([...new Set([...pages, ...linked])].filter((file) => !isPacked(file))).toEqual([]);
});

test('the README lists every page', () => {
  for (const page of pages.slice(1)) expect(read('README.md')).toContain(`(${page})`);
});

test('the messages that the troubleshooting page quotes are in the source', () => {
  const quoted = matches(read('docs/troubleshooting.md'), /"([^"\n]+)"/g);
  expect(quoted.length).toBeGreaterThan(5);
  expect(quoted.filter((message) => !source.includes(message))).toEqual([]);
});

describe('every onem2m command line on the pages uses flags that its command has', () => {
  const used = new Map<string, Set<string>>();
  for (const page of pages) {
    const text = read(page).replaceAll('\\\n', ' ');
    for (const [, command, rest] of text.matchAll(/(?:^|`|npx )onem2m ((?:token )?[a-z][\w-]*)([^`\n|#]*)/gm)) {
      used.set(command, new Set([...(used.get(command) ?? []), ...matches(rest, / (--[a-z-]+)/g)]));
    }
  }
  test('the lines are found', () => expect(used.get('demo')).toContain('--secure'));
  test.each([...used])('%s', async (command, flags) => {
    const help = await promisify(execFile)(process.execPath, [
      'dist/tools/cli/src/main.js',
      ...command.split(' '),
      '--help',
    ]);
    const offered = matches(help.stdout, /(--[a-z-]+)/g);
    expect([...flags].filter((flag) => !offered.includes(flag))).toEqual([]);
  });
});
