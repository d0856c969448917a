/** The flexContainer specializations of TS-0004 Annex J, with the generic interworking of Release 2. */
import { attribute, enumeration, optional, repeated, required, struct } from '../schema.js';
import { boolean, text, token } from '../values.js';
import { flexContainer } from './flex-container.js';

const dataLink = struct('DataLink', {
  nm: required('name', text),
  dcid: required('dataContainerID', token),
  atn: optional('attributeName', text),
});
const dataLinks = struct('DataLinks', { dle: optional('dataLinkEntry', repeated(dataLink)) });
const giip = attribute('inputDataPointLinks', dataLinks, 'O', 'O');
const giop = attribute('outputDataPointLinks', dataLinks, 'O', 'O');

export const interworking = [
  flexContainer(
    { root: 'm2m:gis', long: 'genericInterworkingService' },
    { gisn: attribute('serviceName', text, 'M', 'NP'), giip, giop },
  ),
  flexContainer(
    { root: 'm2m:gio', long: 'genericInterworkingOperationInstance' },
    {
      gion: attribute('operationName', text, 'M', 'NP'),
      gios: attribute('operationState', text, 'M', 'O'),
      giip,
      giop,
      giil: attribute('inputLinks', dataLinks, 'O', 'O'),
      giol: attribute('outputLinks', dataLinks, 'O', 'O'),
    },
  ),
  flexContainer({ root: 'm2m:ajsw', long: 'svcObjWrapper' }),
  flexContainer({ root: 'm2m:ajfw', long: 'svcFwWrapper' }),
  flexContainer(
    { root: 'm2m:ajap', long: 'allJoynApp' },
    { dir: attribute('direction', enumeration({ 1: 'AllJoyn to oneM2M', 2: 'oneM2M to AllJoyn' }), 'M', 'NP') },
  ),
  flexContainer(
    { root: 'm2m:ajso', long: 'allJoynSvcObject' },
    { ajop: attribute('objectPath', text, 'M', 'NP'), ena: attribute('enable', boolean, 'M', 'O') },
  ),
  flexContainer(
    { root: 'm2m:ajif', long: 'allJoynInterface' },
    { ajir: attribute('interfaceIntrospectXmlRef', token, 'M', 'NP') },
  ),
  flexContainer({ root: 'm2m:ajmd', long: 'allJoynMethod' }),
  flexContainer(
    { root: 'm2m:ajmc', long: 'allJoynMethodCall' },
    {
      inp: attribute('input', text, 'O', 'NP'),
      clst: attribute('callStatus', text, 'O', 'O'),
      out: attribute('output', text, 'O', 'O'),
    },
  ),
  flexContainer(
    { root: 'm2m:ajpr', long: 'allJoynProperty' },
    { crv: attribute('currentValue', text, 'M', 'O'), rqv: attribute('requestedValue', text, 'O', 'O') },
  ),
];
