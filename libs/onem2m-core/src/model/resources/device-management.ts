/** The mgmtObj specializations of TS-0004 D.2 to D.11. */
import { type Attribute, attribute, defaulted, enumeration, optional, struct, type ValueType } from '../schema.js';
import { boolean, nonNegative, text, timestamp, token, tokens } from '../values.js';
import { mgmtObj } from './mgmt-obj.js';

const actionStatus = struct('ActionStatus', {
  acn: optional('action', text),
  sus: optional('status', enumeration({ 0: 'uninitialized', 1: 'successful', 2: 'failure', 3: 'in process' })),
});

const batteryStatus = enumeration({
  1: 'normal',
  2: 'charging',
  3: 'charging complete',
  4: 'damaged',
  5: 'low',
  6: 'not installed',
  7: 'unknown',
});

const logType = enumeration({ 1: 'system', 2: 'security', 3: 'event', 4: 'trace', 5: 'panic' });
const logStatus = enumeration({ 1: 'started', 2: 'stopped', 3: 'unknown', 4: 'not present', 5: 'error' });

/** Always there, and only an update sets it. */
function setLater(long: string, type: ValueType): Attribute {
  return { ...attribute(long, type, 'NP', 'O'), required: true };
}

export const deviceManagement = [
  mgmtObj('m2m:fwr', 'firmware', 1001, {
    vr: attribute('version', text, 'M', 'O'),
    fwn: attribute('firmwareName', text, 'M', 'O'),
    url: attribute('URL', token, 'M', 'O'),
    ud: attribute('update', boolean, 'M', 'O'),
    uds: setLater('updateStatus', actionStatus),
  }),
  mgmtObj('m2m:swr', 'software', 1002, {
    vr: attribute('version', text, 'M', 'O'),
    swn: attribute('softwareName', text, 'M', 'O'),
    url: attribute('URL', token, 'M', 'O'),
    in: setLater('install', boolean),
    un: setLater('uninstall', boolean),
    ins: setLater('installStatus', actionStatus),
    act: setLater('activate', boolean),
    dea: setLater('deactivate', boolean),
    acts: setLater('activeStatus', actionStatus),
  }),
  mgmtObj('m2m:mem', 'memory', 1003, {
    mma: attribute('memAvailable', nonNegative, 'M', 'O'),
    mmt: attribute('memTotal', nonNegative, 'M', 'O'),
  }),
  mgmtObj('m2m:ani', 'areaNwkInfo', 1004, {
    ant: attribute('areaNwkType', text, 'M', 'O'),
    ldv: attribute('listOfDevices', tokens, 'O', 'O'),
  }),
  mgmtObj('m2m:andi', 'areaNwkDeviceInfo', 1005, {
    dvd: attribute('devID', text, 'M', 'O'),
    dvt: attribute('devType', text, 'M', 'O'),
    awi: attribute('areaNwkId', token, 'M', 'O'),
    sli: attribute('sleepInterval', nonNegative, 'O', 'O'),
    sld: attribute('sleepDuration', nonNegative, 'O', 'O'),
    ss: attribute('devStatus', text, 'O', 'O'),
    lnh: attribute('listOfNeighbors', tokens, 'O', 'O'),
  }),
  mgmtObj('m2m:bat', 'battery', 1006, {
    btl: attribute('batteryLevel', { kind: 'integer', min: 0, max: 100 }, 'M', 'O'),
    bts: attribute('batteryStatus', batteryStatus, 'M', 'O'),
  }),
  mgmtObj('m2m:dvi', 'deviceInfo', 1007, {
    dlb: attribute('deviceLabel', text, 'M', 'O'),
    man: attribute('manufacturer', text, 'M', 'NP'),
    mfdl: attribute('manufacturerDetailsLink', text, 'O', 'O'),
    mfd: attribute('manufacturingDate', timestamp, 'O', 'NP'),
    mod: attribute('model', text, 'M', 'NP'),
    smod: attribute('subModel', text, 'O', 'NP'),
    dty: attribute('deviceType', text, 'M', 'O'),
    dvnm: attribute('deviceName', text, 'O', 'O'),
    fwv: attribute('fwVersion', text, 'O', 'O'),
    swv: attribute('swVersion', text, 'O', 'O'),
    hwv: attribute('hwVersion', text, 'O', 'NP'),
    osv: attribute('osVersion', text, 'O', 'O'),
    cnty: attribute('country', text, 'O', 'NP'),
    loc: attribute('location', text, 'O', 'O'),
    syst: attribute('systemTime', timestamp, 'O', 'O'),
    spur: attribute('supportURL', token, 'O', 'O'),
    purl: attribute('presentationURL', token, 'O', 'O'),
    ptl: attribute('protocol', tokens, 'O', 'O'),
  }),
  mgmtObj('m2m:dvc', 'deviceCapability', 1008, {
    can: attribute('capabilityName', text, 'M', 'O'),
    att: attribute('attached', boolean, 'M', 'O'),
    cas: attribute('capabilityActionStatus', actionStatus, 'M', 'O'),
    cus: attribute('currentState', boolean, 'M', 'O'),
    ena: { ...defaulted('enable', boolean, 'O'), resets: true },
    dis: { ...defaulted('disable', boolean, 'O'), resets: true },
  }),
  mgmtObj('m2m:rbo', 'reboot', 1009, {
    rbo: defaulted('reboot', boolean, 'O'),
    far: defaulted('factoryReset', boolean, 'O'),
  }),
  mgmtObj('m2m:evl', 'eventLog', 1010, {
    lgt: attribute('logTypeId', logType, 'M', 'O'),
    lgd: attribute('logData', text, 'M', 'O'),
    lgst: attribute('logStatus', logStatus, 'M', 'O'),
    lga: defaulted('logStart', boolean, 'O'),
    lgo: defaulted('logStop', boolean, 'O'),
  }),
];
