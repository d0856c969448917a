/** The rooms, scenes and rules of a new house, made as a phone would make them. */
import type { Application } from 'onem2m-kit/ae';
import { Home, HomeRules, Label } from 'onem2m-kit/home-lighting';
import { ResourceType } from '#core';
import { type PieceId, PIECES, type Room, ROOMS, SCENES } from './furniture.js';
import type { House } from './house.js';

/** An empty container under the AE. It is in the CSE, so that a home which lost its data is furnished again. */
const MARK = 'furnished';

/** It runs to its end once, so that what people change or delete afterwards stays so. Until then it may be repeated. */
export async function furnish(ae: Application, house: House): Promise<void> {
  if (await ae.find('m2m:cnt', `${ae.address}/${MARK}`)) return;
  await house.recallPassers();
  const home = new Home(ae);
  const own = `${ae.address}/`;
  const devices = await ae.waitFor('the gateway application to take the devices in', async () => {
    await home.read();
    const mine = home.view().devices.filter(({ id, modules }) => id.includes(own) && modules.length > 0);
    return mine.length === Object.keys(PIECES).length && new Map(mine.map((each) => [each.id.split(own)[1], each]));
  });
  const idOf = (piece: PieceId): string => devices.get(piece)?.id ?? '';

  const { rooms: earlierRooms, scenes } = home.view();
  const rooms = new Map<Room, string>();
  for (const name of ROOMS) {
    rooms.set(name, earlierRooms.find((room) => room.name === name)?.id ?? (await home.addRoom(name)));
  }
  for (const [piece, { room }] of Object.entries(PIECES)) {
    if (!devices.get(piece)?.room) await home.editDevice(idOf(piece as PieceId), { room: rooms.get(room) });
  }
  for (const [name, settings] of Object.entries(SCENES)) {
    const modules = Object.entries(settings).map(([module, values = {}]) => [own + module, values] as const);
    if (!scenes.some((scene) => scene.name === name)) await home.addScene(name, Object.fromEntries(modules));
  }

  const [group = ''] = await ae.discover('-', { ty: [ResourceType.group], lbl: [Label.group], lvl: 2 });
  const gateway = group.slice(0, group.lastIndexOf('/'));
  const rules = new HomeRules(ae, gateway);
  const hall = rooms.get('Hall') ?? '';
  // A rule that came before the gateway knew the hall's light would warn that it cannot run.
  await ae.waitFor('the gateway application to take the rooms in', () =>
    ae.retrieve('m2m:grp', `${gateway}/${hall}_cod_state`).then(() => rules.read()),
  );
  const motion = { place: hall, reading: 'motionSensor.alarm', is: true };
  await rules.save({ when: motion, then: { target: hall, state: 'ON', for: 60 } }, 'hall');
  const cold = { place: idOf('bedroom_climate'), reading: 'temperature.currentTemperature', below: 18 };
  await rules.save({ when: cold, then: { target: idOf('heater'), state: 'ON', for: 'while' } }, 'heater');

  await ae.create('m2m:cnt', ae.address, { rn: MARK });
  ae.log.info({ rooms: rooms.size, devices: devices.size }, 'furnished the house');
}
