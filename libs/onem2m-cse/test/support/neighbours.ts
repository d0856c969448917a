// The deployment of docs/deployment.md: a cloud, a home with a light, its phone, and a neighbour with tokens of its own.
import { urlOf } from '../bindings/support.js';
import { policy, testCseBelow } from './cse.js';
import { AE, credentialsFile, securedCse, withTokens } from './secured.js';

export const csr = (id: string, more = {}) => ({ csi: id, cb: `${id}/base`, rr: true, srv: ['3'], ...more });

export async function neighbourhood({
  cloud: ofCloud = {},
  home: ofHome = {},
  binding = 'http',
}: Record<string, any> = {}) {
  const cloud = await securedCse({ allowTarget: '127.0.0.0/8', ...ofCloud });
  const { token } = await cloud.holder('/home-1');
  const link = { registrar: urlOf(cloud, binding), behindNat: binding === 'http' };
  const settings = { token, credentials: credentialsFile(), ...link, ...ofHome };
  const home = withTokens(await testCseBelow(cloud, 'home-1', settings));

  const lamp = await home.holder('Clamp');
  await lamp.make('-', 'ae', { ...AE, rn: 'lamp' });
  const acp = await lamp.make('Clamp', 'acp', policy(['Clamp', '/in-cse/Cphone1'], 63, 'Clamp'));
  const light = await lamp.make('Clamp', 'cnt', { rn: 'light', acpi: [acp.ri] });
  const instance = await lamp.make(light.ri, 'cin', { con: 'ON' });

  const [phone, otherPhone, otherHome] = [
    await cloud.holder('Cphone1'),
    await cloud.holder('Cphone2'),
    await cloud.holder('/home-2'),
  ];
  await phone.make('-', 'ae', { ...AE, rn: 'phone1' });
  await otherPhone.make('-', 'ae', { ...AE, rn: 'phone2' });
  await otherHome.make('-', 'csr', csr('/home-2'));
  return { cloud, home, lamp, acp, light, instance, phone, otherPhone, otherHome };
}
