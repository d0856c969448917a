/** `light_ae1` reads as "Light 1" and `living_room` as "Living room". */
export function titleOf(name: string): string {
  const words = name.replace(/^light_ae(\d+)$/, 'light $1').replaceAll('_', ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}
