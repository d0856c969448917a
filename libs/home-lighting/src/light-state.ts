/** The content of a light's instances (TR-0025 8.4). */
export type LightState = 'ON' | 'OFF';

export function isLightState(content: unknown): content is LightState {
  return content === 'ON' || content === 'OFF';
}
