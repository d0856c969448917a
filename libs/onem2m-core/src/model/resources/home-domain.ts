/** A lamp and its neighbours from TS-0023: in Release 3's home domain, and in the common domain that followed it. */
import type { ResourceDeclaration } from '../schema.js';
import { type AttributeDefinition, declareSpecialization } from '../specialization.js';

type Classes = Record<string, [name: string, attributes?: Record<string, AttributeDefinition>]>;

const percent = { type: 'integer', min: 0, max: 100 } as const;
const channel = { type: 'integer', min: 0, max: 255 } as const;
const powSe = { name: 'powerState', type: 'boolean' } as const;

const devices: Classes = { devLt: ['deviceLight'], devSh: ['deviceSwitch'], devTr: ['deviceThermometer'] };

const modules: Classes = {
  brigs: ['brightness', { brigs: { name: 'brightness', ...percent } }],
  color: ['colour', { red: channel, green: channel, blue: channel }],
  colSn: ['colourSaturation', { colSn: { name: 'colourSaturation', ...percent } }],
  fauDn: [
    'faultDetection',
    {
      sus: { name: 'status', type: 'boolean' },
      code: { type: 'integer' },
      dc: { name: 'description', type: 'string' },
    },
  ],
  runSe: [
    'runState',
    {
      cuMSe: { name: 'currentMachineState', type: 'integer', min: 0 },
      macSs: { name: 'machineStates', type: 'integer', min: 0, list: true },
      cuJSe: { name: 'currentJobState', type: 'integer', min: 0 },
      jobSs: { name: 'jobStates', type: 'integer', min: 0, list: true },
      proPe: { name: 'progressPercentage', type: 'number', min: 0, max: 100 },
    },
  ],
  motSr: [
    'motionSensor',
    {
      alarm: { type: 'boolean' },
      silTe: { name: 'silentTime', type: 'integer', min: 0 },
      sensy: { name: 'sensitivity', type: 'integer' },
    },
  ],
  relHy: [
    'relativeHumidity',
    { relHy: { name: 'relativeHumidity', type: 'number' }, desHy: { name: 'desiredHumidity', type: 'number' } },
  ],
  tempe: [
    'temperature',
    {
      curT0: { name: 'currentTemperature', type: 'number' },
      tarTe: { name: 'targetTemperature', type: 'number' },
      unit: { type: 'integer', min: 0 },
      minVe: { name: 'minValue', type: 'number' },
      maxVe: { name: 'maxValue', type: 'number' },
      steVe: { name: 'stepValue', type: 'number' },
    },
  ],
};

const [count, reading] = [{ type: 'integer' }, { type: 'number' }] as const;
const airQuality: Record<string, AttributeDefinition> = {
  monEd: { name: 'monitoringEnabled', type: 'boolean' },
  pm1: count,
  pm25: count,
  pm10: count,
  tsp: reading,
  odor: count,
  humiy: { name: 'humidity', ...reading },
  tempe: { name: 'temperature', ...reading },
  airPe: { name: 'airPressure', ...reading },
  ...Object.fromEntries(['co', 'co2', 'ch2o', 'voc', 'no2', 'so2', 'o3', 'noise'].map((name) => [name, reading])),
  winDn: { name: 'windDirection', ...reading },
  winSd: { name: 'windSpeed', ...reading },
};

// The switch's one data point goes by several short names in the field.
const domains: { prefix: string; domain: string; own: Classes }[] = [
  {
    prefix: 'hd',
    domain: 'home',
    own: { binSh: ['binarySwitch', { powSe, powerSe: powSe }], dooLk: ['doorLock', { lock: { type: 'boolean' } }] },
  },
  {
    prefix: 'cod',
    domain: 'common',
    own: {
      binSh: ['binarySwitch', { powSe, state: { type: 'boolean' } }],
      lock: ['lock', { lock: { type: 'boolean' } }],
      aiQSr: ['airQualitySensor', airQuality],
    },
  },
];

export const homeDomain = domains.flatMap(({ prefix, domain, own }) => {
  const declare = (
    kind: string,
    classes: Classes,
    shared: Record<string, AttributeDefinition> = {},
  ): ResourceDeclaration[] =>
    Object.entries(classes).map(([short, [name, attributes]]) =>
      declareSpecialization({
        root: `${prefix}:${short}`,
        name,
        cnd: `org.onem2m.${domain}.${kind}.${name}`,
        namespace: `http://www.onem2m.org/xml/protocols/${domain}domain`,
        attributes: { ...shared, ...attributes },
      }),
    );
  return [
    ...declare('device', devices),
    ...declare('moduleclass', { ...own, ...modules }, { dgt: { name: 'dataGenerationTime', type: 'timestamp' } }),
  ];
});
