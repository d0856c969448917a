/** mgmtObj specializations that configure a field device (TS-0022). */
import { parseSchedule } from '../../schedule.js';
import { attribute, defaulted, enumeration, list, optional, repeated, required, struct } from '../schema.js';
import { boolean, integer, positive, text, textThat, token } from '../values.js';
import { mgmtObj } from './mgmt-obj.js';

const NAMESPACE = 'http://www.onem2m.org/xml/deviceConfig';

const scheduleEntry = textThat(
  (value) => parseSchedule(value) !== undefined,
  'seven fields, from second to year, such as "0 */5 * * * * *"',
);
const schedules = repeated(struct('DeviceSchedule', { sce: required('scheduleEntry', repeated(scheduleEntry)) }));

const addresses = repeated(
  struct('DeviceAddress', { ip4: optional('ipv4Address', token), ip6: optional('ipv6Address', token) }),
);

/** The values of `m2m:suid` that stand for a certificate (TS-0004 6.3.4.2.39). */
const certificateUse = { kind: 'integer', min: 40, max: 45 } as const;

const wifiCredentials = struct('WifiCredentials', {
  enct: required(
    'encryptionType',
    enumeration({
      1: 'none',
      2: 'WEP',
      3: 'WPA personal',
      4: 'WPA2 personal',
      5: 'WPA3 personal',
      6: 'WPA enterprise',
      7: 'WPA2 enterprise',
      8: 'WPA3 enterprise',
    }),
  ),
  unm: optional('username', text),
  pwd: optional('password', text),
  wepk: optional('wepKey', text),
  wpap: optional('wpaPsk', text),
});

const wifiStatus = enumeration({
  0: 'disconnected',
  1: 'connected',
  2: 'idle',
  3: 'no SSID available',
  4: 'scan completed',
  5: 'failed',
  6: 'lost',
});

const bearer = enumeration({
  0: 'GSM',
  1: 'TD-SCDMA',
  2: 'WCDMA',
  3: 'CDMA2000',
  4: 'WiMAX',
  5: 'LTE-TDD',
  6: 'LTE-FDD',
  7: 'NB-IoT',
});

const simType = enumeration({ 0: 'UICC', 1: 'removable eUICC', 2: 'fixed eUICC', 3: 'iUICC' });
const imsi = textThat((value) => /^\d{6,15}$/.test(value), 'a text of 6 to 15 digits');
const iccid = textThat((value) => /^\d{18,22}$/.test(value), 'a text of 18 to 22 digits');

export const deviceConfiguration = [
  mgmtObj('dcfg:datc', 'dataCollection', 1021, {
    cntp: attribute('containerPath', token, 'M', 'O'),
    rpsc: attribute('reportingSchedule', schedules, 'O', 'O'),
    mesc: attribute('measurementSchedule', schedules, 'O', 'O'),
    meil: attribute('measurementInterval', positive, 'O', 'O'),
  }),
  mgmtObj('dcfg:nycfc', 'myCertFileCred', 1023, {
    suids: attribute('SUIDs', list(certificateUse, 1), 'M', 'O'),
    mcff: attribute('myCertFileFormat', token, 'M', 'NP'),
    mcfc: attribute('myCertFileContent', text, 'M', 'NP'),
  }),
  mgmtObj('dcfg:wific', 'wifiClient', 1028, {
    ssid: attribute('ssid', text, 'M', 'O'),
    wcrds: attribute('credentials', wifiCredentials, 'O', 'O'),
    maca: attribute('macAddress', token, 'O', 'O'),
    chanl: attribute('channel', text, 'O', 'O'),
    cons: attribute('connectionStatus', wifiStatus, 'O', 'O'),
    scan: defaulted('scan', boolean, 'O'),
    scanr: attribute('scanResult', repeated(text), 'O', 'O'),
    ud: defaulted('update', boolean, 'O'),
    trdst: defaulted('toggleRadioStatus', boolean, 'O'),
    rdst: defaulted('radioStatus', boolean, 'O'),
  }),
  mgmtObj('dcfg:crds', 'credentials', 1029, {
    pur: attribute('purpose', text, 'O', 'O'),
    crid: attribute('credentialID', text, 'O', 'O'),
    crse: attribute('credentialSecret', text, 'O', 'O'),
    crtk: attribute('credentialToken', text, 'O', 'O'),
  }),
  mgmtObj('dcfg:sim', 'SIM', 1030, {
    imsi: attribute('imsi', imsi, 'O', 'O'),
    icid: attribute('iccid', iccid, 'M', 'O'),
    sist: attribute('simStatus', enumeration({ 0: 'inactive', 1: 'active' }), 'O', 'O'),
    sity: attribute('simType', simType, 'O', 'O'),
    spn: attribute('serviceProviderName', text, 'O', 'O'),
  }),
  mgmtObj('dcfg:mnwk', 'mobileNetwork', 1031, {
    cnb: attribute('cellularNetworkBearer', bearer, 'M', 'O'),
    rss: attribute('radioSignalStrength', integer, 'O', 'O'),
    liqu: attribute('linkQuality', integer, 'O', 'O'),
    ipad: attribute('ipAddresses', addresses, 'O', 'O'),
    ripa: attribute('routerIPAddresses', addresses, 'O', 'O'),
    apna: attribute('apn', text, 'O', 'O'),
    ceid: attribute('cellID', integer, 'O', 'O'),
    smnc: attribute('smnc', integer, 'O', 'O'),
    smcc: attribute('smcc', integer, 'O', 'O'),
    lac: attribute('lac', integer, 'O', 'O'),
    coel: attribute('coverageEnhancementLevel', { kind: 'integer', min: 0, max: 4 }, 'O', 'O'),
  }),
].map((declaration) => ({ ...declaration, namespace: NAMESPACE }));
