/** What the console's page and its server say to each other. None of it is a public interface. */
import type { Attribute, ResourceDeclaration, ResponsePrimitive, ValueType } from '#core';
import type { Refusal } from './message.js';

/** The running CSE's model, without its functions. */
export interface Vocabulary {
  readonly resources: readonly ResourceDeclaration[];
  readonly messages: Readonly<Record<string, ValueType>>;
  /** The name of each `rsc`. */
  readonly statuses: Readonly<Record<number, string>>;
}

/** As it travels: hundreds of specializations share most of their fields, so each field is given once. */
export interface PackedVocabulary extends Omit<Vocabulary, 'resources'> {
  /** A resource's `fields` are places in this list. */
  readonly fields: readonly (readonly [name: string, field: Attribute])[];
  readonly resources: readonly (Omit<ResourceDeclaration, 'fields'> & { readonly fields: readonly number[] })[];
}

export interface About<V = Vocabulary> {
  readonly cseId: string;
  readonly cseName: string;
  readonly admin?: string;
  readonly vocabulary: V;
}

/** A line of the resource tree. */
export interface Entry {
  /** Structured and CSE-relative. */
  readonly address: string;
  readonly name: string;
  readonly root: string;
  /** Who created it. */
  readonly owner: string;
  /** An instance's content, or how many instances a container holds. */
  readonly note?: string;
}

export interface Listing {
  readonly children: readonly Entry[];
  readonly moreChildren: boolean;
  /** Newest first. */
  readonly instances: readonly Entry[];
  readonly instanceCount: number;
}

/** Oldest first. */
export type History = readonly (readonly [time: number, value: string])[];

export interface Answer {
  readonly response: ResponsePrimitive;
  readonly refusal?: Refusal;
}

/** The answer to "why not?" for one target of a subscription, or for one neighbouring CSE. */
export interface Diagnosis {
  /** The resource, and the target or CSE that this is about. */
  readonly address: string;
  readonly subject: string;
  readonly health: 'good' | 'bad' | 'unknown';
  readonly verdict: string;
  readonly facts: readonly (readonly [label: string, value: string])[];
  /** Newest first. */
  readonly attempts: readonly Attempt[];
}

export interface Attempt {
  readonly at: number;
  readonly address: string;
  readonly rsc?: number;
  /** Why it failed. */
  readonly reason?: string;
}

export interface Diagnoses {
  readonly subscriptions: readonly Diagnosis[];
  readonly neighbours: readonly Diagnosis[];
  /** There are more subscriptions than were looked at. */
  readonly partial: boolean;
}

export interface Inspection {
  readonly entry: Entry;
  /** As a retrieve returns them. */
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly diagnoses: readonly Diagnosis[];
}
