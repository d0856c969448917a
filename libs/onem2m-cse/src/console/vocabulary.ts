import type { Vocabulary } from '#console';
import { messages, type Model, Status } from '#core';

/** What a page needs to name things, and to build forms for the types of this CSE. */
export function vocabularyOf({ resources }: Model): Vocabulary {
  const statuses = Object.fromEntries(Object.entries(Status).map(([name, rsc]) => [rsc, name]));
  return { resources, messages, statuses };
}
