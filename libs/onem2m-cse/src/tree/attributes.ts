import type { Content } from '#core';

export function onlyAttributes(attributes: object, keep: (name: string, value: unknown) => boolean): Content {
  return Object.fromEntries(Object.entries(attributes).filter(([name, value]) => keep(name, value)));
}
