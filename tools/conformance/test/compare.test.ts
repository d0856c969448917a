import { expect, test } from 'vitest';
import { compare } from '../src/compare.js';
import { type Format, type Message, newId, timestamp } from '../src/exchange.js';
import { Known } from '../src/placeholders.js';

const expected = {
  start: '201 Created',
  headers: { 'X-M2M-RSC': '2001' },
  creates: { cse: '{mn}', as: 'group' },
  body: { 'm2m:grp': { rn: 'all', ri: newId('id'), ct: timestamp, cnm: 2, mid: ['{mn}/a', '{mn}/b'] } },
};
const headers = { 'x-m2m-rsc': '2001', 'content-location': '/mn-cse/grp1' };
const bodies = {
  json: '{"m2m:grp":{"cnm":2,"rn":"all","ri":"grp1","ct":"20150925T045938","mid":["/mn-cse/a","/mn-cse/b"]}}',
  xml: '<o:grp xmlns:o="http://www.onem2m.org/xml/protocols" rn="all"><ri>grp1</ri><ct>20150925T045938</ct><cnm>2</cnm><mid>/mn-cse/a /mn-cse/b</mid></o:grp>',
};

function judge(format: Format, changes: Partial<Message> = {}) {
  const known = new Known([['mn', '/mn-cse']]);
  const message = { start: '201 Created', headers, body: bodies[format], ...changes };
  return { differences: compare(expected, message, format, known), known: Object.fromEntries(known) };
}

test.each(['json', 'xml'] as const)('a right answer in %s passes and teaches its IDs', (format) => {
  expect(judge(format)).toEqual({ differences: [], known: { mn: '/mn-cse', group: 'grp1', id: 'grp1' } });
});

test('a wrong status, a missing header and a structured location are each reported', () => {
  expect(judge('json', { start: '200 OK', headers: { 'content-location': '/mn-cse/a/all' } }).differences).toEqual([
    { where: 'start line', expected: '"201 Created"', actual: '"200 OK"' },
    { where: 'X-M2M-RSC', expected: '"2001"', actual: 'nothing' },
    { where: 'Content-Location', expected: '"/mn-cse/<resource ID>"', actual: '"/mn-cse/a/all"' },
  ]);
});

test.each([
  ['json', '"cnm":2', '"cnm":"2"', 'body.m2m:grp.cnm'],
  ['json', '"cnm":2', '"cnm":2,"secret":1', 'body.m2m:grp.secret'],
  ['json', '20150925T', '2015-09-25T', 'body.m2m:grp.ct'],
  ['json', '}}', '}', 'body'],
  ['xml', '/mn-cse/b', '/mn-cse/c', 'body.m2m:grp.mid[1]'],
  ['xml', '<cnm>2</cnm>', '', 'body.m2m:grp.cnm'],
  ['xml', '<cnm>2</cnm>', '<cnm>2</cnm><cnm>2</cnm>', 'body.m2m:grp.cnm'],
  ['xml', '<ri>grp1</ri><ct>20150925T045938</ct>', '<ct>20150925T045938</ct><ri>grp1</ri>', 'order of body.m2m:grp'],
  ['xml', 'xml/protocols', 'other', 'body.m2m:grp'],
] as const)('in %s, changing %s to %s is a difference at %s', (format, from, to, where) => {
  expect(judge(format, { body: bodies[format].replace(from, to) }).differences[0]).toMatchObject({ where });
});
