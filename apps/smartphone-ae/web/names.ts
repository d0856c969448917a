/** `light_ae1` reads as "Light 1" and `living_room` as "Living room". */
export function titleOf(name: string): string {
  const words = name.replace(/^light_ae(\d+)$/, 'light $1').replaceAll('_', ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A name that people gave stays as they typed it. */
export function nameOf({ name, ownName }: { name: string; ownName: string }): string {
  return name === ownName ? titleOf(name) : name;
}

/** `windSpeed` reads as "Wind speed". */
export function wordsOf(identifier: string): string {
  return titleOf(identifier.replace(/(?<=[a-z\d])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
