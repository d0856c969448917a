import { badRequest } from '#core';

/** Far above real use. A store indexes each label under each ancestor, while every other request waits. */
const MOST_LABELS = 1000;
const MOST_CHARACTERS = 65_536;

export function checkLabels(labels: unknown): void {
  if (!Array.isArray(labels)) return;
  if (labels.length > MOST_LABELS)
    throw badRequest(`lbl (labels) holds ${labels.length} labels, and the limit is ${MOST_LABELS}`);
  const length = labels.reduce<number>((sum, label) => sum + (typeof label === 'string' ? label.length : 0), 0);
  if (length > MOST_CHARACTERS)
    throw badRequest(`lbl (labels) holds ${length} characters in all, and the limit is ${MOST_CHARACTERS}`);
}
