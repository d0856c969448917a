export function findProgram(names: string[], extraFolders?: string[]): string | undefined;
export function findChromium(): string | undefined;
export function findPostgres(): string | undefined;
export function findMosquitto(): string | undefined;
export function findCoapClient(): string | undefined;
