import { expect, test } from 'vitest';
import { allSettings } from '#cse';
import { flagOf, readSettings } from '#runtime';
import { decidedFlagRefusal, ignoredVariables, passedSettings, withCseSettings } from '../src/demo/cse-settings.js';
import { behindNat } from '../src/demo/nat.js';
import { argumentsOf, type PlannedProcess, planHome } from '../src/demo/plan.js';
import { demoSettings } from '../src/demo/settings.js';

const offered = { ...demoSettings, ...passedSettings };

function plan(args: string[], environment = {}, change = (planned: any) => planned) {
  const settings = readSettings({ name: 'demo', description: '', settings: offered }, args, environment);
  return withCseSettings(change(planHome(settings)), settings);
}

/** The settings as the CSE reads them. */
const readBy = (cse: PlannedProcess) =>
  readSettings({ name: 'cse', description: '', settings: allSettings }, argumentsOf(cse).slice(1), { ...cse.env });

test('the demo takes each setting of the CSEs, or says what to use in its place', () => {
  const neither = Object.keys(allSettings).filter(
    (key) => !(key in offered) && !decidedFlagRefusal([`--${flagOf(key)}`]),
  );
  expect(neither).toEqual([]);
  expect(decidedFlagRefusal(['--port=1'])).toBe('the demo sets --port itself; use --port-offset');
  expect(decidedFlagRefusal(['--port-offset', '1'])).toBeUndefined();
  expect(ignoredVariables({ ONEM2M_STORE: 'x.db', ONEM2M_CORS: '*' })).toEqual([
    'ONEM2M_STORE has no effect on the demo; use --in-store or --mn-store',
  ]);
});

test('flags and variables reach both CSEs as they would by themselves', () => {
  const args = ['--cors', 'http://a.test,http://b.test', '--profile', 'mobius', '--quota', '/mn-cse:bytes=1GB'];
  const environment = { ONEM2M_MAX_BODY: '4096', ONEM2M_STRUCTURED_SUR: 'false' };
  const { cors, quota, maxBody, structuredSur, profile } = readSettings(
    { name: 'cse', description: '', settings: allSettings },
    args,
    environment,
  );
  expect([cors.length, maxBody, structuredSur]).toEqual([2, 4096, false]);
  for (const cse of plan(args, environment).slice(0, 2))
    expect(readBy(cse)).toMatchObject({ cors, quota, maxBody, structuredSur, profile });
  expect(() => plan(['--cors', 'nowhere'])).toThrow('--cors must be an origin');
});

test('each process gets only what it has', () => {
  const labelsWith = (key: string, value: string) =>
    plan([`--${flagOf(key)}`, value]).flatMap(({ label, flags }) => (flags[key] ? [label] : []));
  expect(labelsWith('installer', 'Cme')).toEqual(['mn-cse']);
  expect(labelsWith('maxBody', '4096')).toEqual(['in-cse', 'mn-cse']);
  expect(labelsWith('allowHost', 'pi.test')).toHaveLength(6);
});

test("a list is added to the demo's own, and a contradiction is refused", () => {
  expect(plan(['--deny-target', '10.0.0.0/8'], {}, behindNat)[0].flags.denyTarget).toEqual([
    '0.0.0.0/0',
    '::/0',
    '10.0.0.0/8',
  ]);
  expect(() => plan([], { ONEM2M_CONSOLE: 'false' })).toThrow('--console must be true for in-cse');
});
