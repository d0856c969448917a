/** What the applications of TR-0025 share: `onem2m-kit/home-lighting`. */
export { Bulb } from './bulb.js';
export type { DeviceDescription, DeviceValues } from './device/description.js';
export type { Device } from './device/device.js';
export { Devices } from './device/devices.js';
export type { Contents } from './home/contents.js';
export { Home } from './home/home.js';
export { type DeviceKeeper, keepDevices } from './home/keeper.js';
export { orIfRefused } from './home/resources.js';
export type * from './home/view.js';
export { joinHome, LIGHT_CONTAINER } from './join-home.js';
export { type Lamp, virtualLamp } from './lamp.js';
export { LAMP_SETTINGS } from './lamp-settings.js';
export { isLightState, type LightState } from './light-state.js';
export { Label, Name } from './names.js';
