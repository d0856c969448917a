import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { commonSettings, listen, readableLogLine, readSettings, setting } from '../src/index.js';

const settings = { ...commonSettings(8080), cseName: setting.text('NAME', 'A name'), open: setting.toggle('A switch') };
const read = (args: string[], environment = {}) =>
  readSettings({ name: 'x', description: '', settings }, args, environment);

function configFile(content: string | Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'config.json'), content);
  return join(folder, 'config.json');
}

test('a flag wins over the environment, which wins over the config file', () => {
  const file = configFile('{"port": 1, "host": "127.0.0.3", "cse-name": "file", "open": true}');
  expect(read(['--config', file, '--port', '3'], { ONEM2M_PORT: '2', ONEM2M_HOST: '127.0.0.2' })).toEqual({
    ...{ port: 3, host: '127.0.0.2', cseName: 'file', open: true },
    ...{ poa: [], logLevel: 'info' },
  });
});

test('a repeatable flag keeps every value', () => {
  const { poa } = read(['--poa', 'http://127.0.0.1:1', '--poa', 'http://127.0.0.1:2,http://127.0.0.1:3']);
  expect(poa).toEqual(['http://127.0.0.1:1', 'http://127.0.0.1:2', 'http://127.0.0.1:3']);
});

const text = '{\r\n  "cse-name": "küche"\r\n}\r\n';

test.each([
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16 with one', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 without', Buffer.from(text, 'utf16le').swap16()],
])('a config file in %s reads as a clean one', (_, bytes) => {
  expect(read(['--config', configFile(bytes)]).cseName).toBe('küche');
});

test('a mistake is one line that names it', () => {
  expect(() => read(['--prot', '1'])).toThrow(/^unknown option '--prot'.*--port.*--help/);
  expect(() => read(['--port', 'x'])).toThrow('--port must be a whole number from 0 to 65535, not "x"');
  expect(() => read([], { ONEM2M_LOG_LEVEL: 'loud' })).toThrow('ONEM2M_LOG_LEVEL must be one of');
  expect(() => read(['--config', configFile('{"prot": 1}')])).toThrow('unknown key "prot"');
  expect(() => read(['--config', configFile(Buffer.from(text, 'latin1'))])).toThrow('not valid UTF-8');
});

test.each([
  ['{\n  "port": 1,\n  "host": secret\n}', 'at line 3, column 11'],
  ['{\r\n  "port": 1\r\n  "host": "secret"\r\n}', 'at line 3, column 3'],
  ['{\n  "open": true,\n}', 'at line 3, column 1'],
  ['{\n  "host": "secret"', 'ends too early, at line 2, column 19'],
])('a fault in %j is found %s, and its text is not shown', (content, place) => {
  const reading = () => read(['--config', configFile(content)]);
  expect(reading).toThrow(`${place};`);
  expect(reading).not.toThrow('secret');
});

test('a port in use names the flag that cures it', async () => {
  const first = await listen(() => undefined, { host: '127.0.0.1', port: 0 });
  onTestFinished(() => first.close());
  const port = Number(new URL(first.url).port);
  await expect(listen(() => undefined, { host: '127.0.0.1', port })).rejects.toThrow(/is in use.*--port/);
});

test("a user's text cannot start a line in the readable log", () => {
  const line = JSON.stringify({ time: '2030-01-01T10:00:00.000Z', level: 'info', msg: 'a\nb\u001b[2J' });
  expect(readableLogLine(line)).toBe('10:00:00.000 info  a\\u000ab\\u001b[2J');
});
