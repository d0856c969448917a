/** Long names, from the model of the running CSE. */
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ResourceDeclaration, ValueType } from '#core';
import type { PackedVocabulary, Vocabulary } from '../src/api.js';

export const VocabularyContext = createContext<Vocabulary>({ resources: [], messages: {}, statuses: {} });

export function useVocabulary(): Vocabulary {
  return useContext(VocabularyContext);
}

export function unpack({ fields, resources, ...rest }: PackedVocabulary): Vocabulary {
  const fieldsAt = (places: readonly number[]): ResourceDeclaration['fields'] =>
    Object.fromEntries(places.flatMap((place) => fields.slice(place, place + 1)));
  return { ...rest, resources: resources.map((resource) => ({ ...resource, fields: fieldsAt(resource.fields) })) };
}

export function declarationOf({ resources }: Vocabulary, root: string): ResourceDeclaration | undefined {
  return resources.find((resource) => resource.root === root);
}

/** Such as `4004 not found`. */
export function statusText({ statuses }: Vocabulary, rsc: number): string {
  const words = statuses[rsc]?.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`) ?? '';
  return `${rsc} ${words === 'ok' ? 'OK' : words}`.trim();
}

const OUTSIDE_THE_MODEL = {
  'x-m2m-origin': 'from: who asks',
  'x-m2m-ri': 'requestIdentifier',
  'x-m2m-rvi': 'releaseVersionIndicator',
  'x-m2m-rsc': 'responseStatusCode',
  'x-m2m-gid': 'groupRequestIdentifier',
  'x-m2m-ot': 'originatingTimestamp',
  'x-m2m-ret': 'requestExpirationTimestamp',
  'x-m2m-rst': 'resultExpirationTimestamp',
  'x-m2m-oet': 'operationExecutionTime',
  'x-m2m-rtu': 'responseType: notificationURI',
  'x-m2m-ec': 'eventCategory',
  'x-m2m-cts': 'contentStatus',
  'x-m2m-cto': 'contentOffset',
  'x-m2m-vsi': 'vendorInformation',
  'm2m:sgn': 'notification',
  'm2m:agn': 'aggregatedNotification',
  'm2m:agr': 'aggregatedResponse',
  'm2m:rqp': 'requestPrimitive',
  'm2m:rsp': 'responsePrimitive',
  'm2m:uril': 'URIList',
  'm2m:uri': 'URI',
  'm2m:rce': 'resource',
  'm2m:rrl': 'resourceRefList',
  'm2m:atrl': 'attributeList',
  'm2m:dbg': 'debugInfo',
};

/** One short name can mean two things, so the types that occur in the text have the first say. */
export function longNamesFor({ resources, messages }: Vocabulary, text: string): Map<string, string> {
  const names = new Map(Object.entries(OUTSIDE_THE_MODEL));
  const learn = (type: ValueType): void => {
    if ('of' in type) return learn(type.of);
    if (type.kind !== 'struct') return;
    const fields = Object.entries(type.fields);
    for (const [name, { long }] of fields) if (!names.has(name)) names.set(name, long);
    for (const [, field] of fields) learn(field.type);
  };
  for (const resource of resources) {
    names.set(resource.root, resource.long);
    if (text.includes(resource.root)) learn(resource);
  }
  for (const [root, type] of Object.entries(messages)) if (text.includes(root)) learn(type);
  for (const type of [...Object.values(messages), ...resources]) learn(type);
  return names;
}
