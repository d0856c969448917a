import { expect, test } from 'vitest';
import { readSettings } from '#runtime';
import { argumentsOf, planHome } from '../src/demo/plan.js';
import { demoSettings } from '../src/demo/settings.js';

const plan = (...args: string[]) =>
  planHome(readSettings({ name: 'demo', description: '', settings: demoSettings }, args, {}));

test('lights alternate between the two templates, each on its own port', () => {
  expect(plan('--lights', '3').map(({ label, command, flags }) => [label, command, flags.port])).toEqual([
    ['in-cse', 'in-cse', 8080],
    ['mn-cse', 'mn-cse', 8081],
    ['gateway_ae', 'gateway-ae', undefined],
    ['light_ae1', 'light-ae1', 9091],
    ['light_ae2', 'light-ae2', 9092],
    ['light_ae3', 'light-ae1', 9093],
    ['smartphone_ae', 'smartphone-ae', 3000],
  ]);
});

test('--house adds the simulator, which speaks the format of the others', () => {
  const added = plan('--house', '--format', 'xml').filter(({ role }) => role === 'simulator');
  expect(added.map(({ flags }) => flags)).toMatchObject([{ port: 8085, cse: 'http://127.0.0.1:8081', format: 'xml' }]);
});

test('--format goes to the four applications, and without it each keeps its own', () => {
  const withFormat = (...args: string[]) => plan(...args).flatMap(({ role, flags }) => (flags.format ? [role] : []));
  expect(withFormat('--format', 'xml')).toEqual(['gateway', 'light', 'light', 'phone']);
  expect(withFormat()).toEqual([]);
});

test.each([
  ['0.0.0.0', 'http://127.0.0.1:8090'],
  ['::1', 'http://[::1]:8090'],
])('with --host %s the phone dials %s', (host, cse) => {
  expect(plan('--host', host, '--insecure', '--port-offset', '10').at(-1)?.flags).toMatchObject({
    host,
    cse,
    port: 3010,
  });
});

test('both CSEs serve their console, and the phone lets the front page frame it', () => {
  const planned = plan('--port-offset', '10');
  expect(planned.filter(({ flags }) => flags.console).map(({ label }) => label)).toEqual(['in-cse', 'mn-cse']);
  expect(argumentsOf(planned.at(-1)!).join(' ')).toContain(
    '--allow-frame http://127.0.0.1:8092 --allow-frame http://localhost:8092',
  );
});

test("a store's address, which may hold a password, is on no command line", () => {
  const [inCse, mnCse] = plan('--in-store', 'postgres://me:hush@127.0.0.1/cloud');
  expect(inCse?.env).toEqual({ ONEM2M_STORE: 'postgres://me:hush@127.0.0.1/cloud' });
  expect(argumentsOf(inCse!).join(' ')).not.toMatch(/hush|--store/);
  expect(mnCse?.flags.store).toMatch(/mn-cse\.json$/);
});

test('listening beyond loopback takes --insecure, which goes to every process that listens', () => {
  expect(() => plan('--host', '0.0.0.0')).toThrow(/--insecure/);
  const listening = plan('--host', '0.0.0.0', '--insecure').filter(({ url }) => url);
  expect(listening.map(({ flags }) => flags.insecure)).toEqual([true, true, true, true, true]);
});
