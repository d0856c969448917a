import { type Format, formats } from '#core';
import { commonSettings, type Setting, setting, type SettingsOf } from '#runtime';
import { DEMO_BINDINGS } from './binding.js';

const { host, logLevel } = commonSettings(0);

const format: Setting<Format | undefined> = {
  ...setting.choice('What all applications speak; without it, each keeps its own', formats, 'json'),
  fallback: undefined,
};

export const demoSettings = {
  data: setting.text('DIR', 'Where the home is kept between runs', 'data'),
  inStore: setting.text('STORE', "The IN-CSE's store, in place of in-cse.json in --data"),
  mnStore: setting.text('STORE', "The MN-CSE's store, in place of mn-cse.json in --data"),
  format,
  binding: setting.choice('What carries the requests; mixed uses all four', DEMO_BINDINGS, 'http'),
  lights: setting.integer('How many lights to run, each as its own process', 2, { min: 1, max: 100 }),
  house: setting.toggle(
    'Add simulated devices, with rooms, scenes and rules; kept in data/house unless --data is given',
  ),
  portOffset: setting.integer('Added to every port', 0),
  host,
  secure: setting.toggle('Use TLS and credentials, which are made once and kept in --data'),
  behindNat: setting.toggle('Let the MN-CSE poll the IN-CSE, which then never connects to it'),
  insecure: setting.toggle('Listen beyond loopback, although anyone there can then read and switch everything'),
  logLevel,
};

export type DemoSettings = SettingsOf<typeof demoSettings>;
