export type Need =
  'postgresql' | 'mosquitto' | 'libcoap' | 'wrk' | 'curl' | 'zigbee2mqtt' | 'posix' | 'linux' | 'mounts';
export interface Lack {
  reason: string;
  curable: boolean;
}

export function findProgram(names: string[], extraFolders?: string[]): string | undefined;
export function findChromium(): string | undefined;
export function findPostgres(): string | undefined;
export function findMosquitto(name?: string): string | undefined;
export function findCoapClient(): string | undefined;
export function findZigbee2mqtt(): string | undefined;
export function lackOf(name: Need): Lack | undefined;
export function lackOfBrowser(): Promise<Lack | undefined>;
export function isForbidden(lack: Lack): boolean;
