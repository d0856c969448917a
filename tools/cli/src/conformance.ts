/** `onem2m conformance`: the guide's exchanges against anybody's CSEs. */
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { exchanges, guideIdentities, junit, type Message, type Result, Visit } from '#conformance';
import { isName, messageOf, NAME_RULE } from '#core';
import { setting } from '#runtime';
import { interruption, print, runCommand } from './command.js';

const LONGEST_VALUE = 400;

const origin = {
  test: (url: string): boolean => /^https?:\/\/[^/@?#]+\/?$/i.test(url) && URL.canParse(url),
  expected: 'an HTTP URL without a path, such as http://127.0.0.1:8080',
};
const name = { test: isName, expected: `a name (${NAME_RULE})` };
const cseId = { test: (id: string): boolean => isName(id.replace(/^\//, '')), expected: 'a CSE-ID such as /in-cse' };
const id = { test: (text: string): boolean => /^[\w./@:-]+$/.test(text), expected: 'an ID' };
const release = { test: (text: string): boolean => /^(2a|[2-9])$/.test(text), expected: 'a release such as 3' };
const address = {
  test: (host: string): boolean => host !== '0.0.0.0' && host !== '::',
  expected: 'one address of this machine',
};

const settings = {
  in: setting.text('URL', 'The IN-CSE', undefined, origin),
  mn: setting.text('URL', 'The MN-CSE, registered with the IN-CSE', undefined, origin),
  inId: setting.text('ID', "The IN-CSE's CSE-ID", guideIdentities.in.id, cseId),
  inName: setting.text('NAME', "The name of the IN-CSE's CSEBase", guideIdentities.in.name, name),
  mnId: setting.text('ID', "The MN-CSE's CSE-ID", guideIdentities.mn.id, cseId),
  mnName: setting.text('NAME', "The name of the MN-CSE's CSEBase", guideIdentities.mn.name, name),
  installer: setting.text('ID', "Who may create a policy under the MN-CSE's CSEBase", 'Cgateway_ae', id),
  admin: setting.text('ID', "Who reads and removes what the run's own identities may not", undefined, id),
  policy: setting.text(
    'ID',
    "A policy at the IN-CSE that lets applications read; by default its CSEBase's",
    undefined,
    id,
  ),
  format: setting.choice('The format of the exchanges', ['json', 'xml'], 'json'),
  release: setting.text('RVI', 'Send standard requests of this release instead of those of 2017', undefined, release),
  host: setting.text('ADDRESS', 'Where the MN-CSE reaches this machine with notifications', '127.0.0.1', address),
  timeout: setting.integer('How long to wait for each message', 10_000, {
    min: 1,
    max: 2 ** 31 - 1,
    placeholder: 'MS',
  }),
  junit: setting.text('FILE', 'Also write the results as JUnit XML'),
  verbose: setting.toggle('Show the messages of each exchange that fails'),
};

const cut = (text: string): string => (text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text);

function wire(mark: string, message?: Message): string[] {
  if (!message) return [];
  const headers = Object.entries(message.headers).map(([header, value]) => `${header}: ${value}`);
  return [message.start, ...headers, ...message.body.split('\n')].map((line) => `${mark} ${line}`);
}

function linesOf({ clause, title, differences, blocked, sent, received }: Result, verbose: boolean): string[] {
  const verdict = blocked ? 'skip' : differences.length > 0 ? 'FAIL' : 'pass';
  const heading = `${verdict}  ${clause.padEnd(9)} ${title}${blocked ? ' (needs an exchange that failed)' : ''}`;
  if (verdict !== 'FAIL') return [heading];
  // After a refusal, the missing attributes say nothing more; the CSE's reason does.
  const refused = received !== undefined && /^[45]/.test(received.start);
  const details = [
    ...differences
      .slice(0, refused ? 1 : undefined)
      .flatMap(({ where, expected, actual }) => [where, `  expected  ${cut(expected)}`, `  actual    ${cut(actual)}`]),
    ...(refused ? [`  answer    ${received.headers['x-m2m-rsc'] ?? ''} ${cut(received.body.trim())}`] : []),
    ...(verbose ? [...wire('>', sent), ...wire('<', received)] : []),
  ];
  return [heading, ...details.map((line) => `        ${line}`)];
}

async function save(file: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (error) {
    throw new Error(`cannot write ${file} (${messageOf(error)}); choose another --junit`, { cause: error });
  }
}

await runCommand(
  {
    name: 'conformance',
    description: 'Plays the exchanges of TR-0025 against two CSEs, under names of its own, and removes what it created',
    settings,
    examples: [
      '--in http://127.0.0.1:8080 --mn http://127.0.0.1:8081',
      '--in http://127.0.0.1:8080 --mn http://127.0.0.1:8081 --release 3 --installer CAdmin --junit results.xml',
    ],
    notes: 'Exit code: 0 when all passed and nothing is left behind, 1 when it could not run, 2 otherwise.',
  },
  async (given) => {
    if (!given.in || !given.mn) throw new Error('name both CSEs, with --in URL and --mn URL');
    const withSlash = (text: string): string => text.replace(/^\/?/, '/');
    const interrupted = interruption();
    const visit = new Visit({
      ...given,
      in: { url: given.in, id: withSlash(given.inId), name: given.inName },
      mn: { url: given.mn, id: withSlash(given.mnId), name: given.mnName },
      timeoutMs: given.timeout,
    });
    const suite = `TR-0025 in ${given.format.toUpperCase()}, ${given.release ? `Release ${given.release}` : 'as of 2017'}`;
    const all = exchanges(given.format);
    const results: Result[] = [];
    let left: string[];
    try {
      await visit.begin();
      print([`${suite}. The names of this run end in _${visit.tag}.`, '']);
      for (const exchange of all) {
        if (interrupted.aborted) break;
        const result = await visit.play(exchange);
        results.push(result);
        print(linesOf(result, given.verbose));
      }
    } finally {
      left = await visit.end();
    }
    const passed = results.filter(({ differences }) => differences.length === 0).length;
    const failed = results.filter(({ blocked }) => !blocked).length - passed;
    const skipped = all.length - passed - failed;
    print(['', `${passed} of ${all.length} passed, ${failed} failed, ${skipped} skipped.`]);
    if (left.length === 0) print(['Removed everything that it created.']);
    else
      print(['Could not remove these; --admin names an originator that may:', ...left.map((each) => `  ${cut(each)}`)]);
    const unplayed = all.slice(results.length).map(({ clause, title }): Result => {
      const differences = [{ where: 'exchange', expected: 'to be played', actual: 'interrupted' }];
      return { clause, title, seconds: 0, differences, blocked: true };
    });
    if (given.junit) await save(given.junit, junit(suite, [...results, ...unplayed]));
    process.exitCode = passed === all.length && left.length === 0 ? 0 : 2;
  },
);
