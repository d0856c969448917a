/** What the CSE and an engine process say to each other. */
import type { Geometry } from '#core';

export interface RdfDocument {
  readonly mediaType: string;
  readonly base64: string;
}

export type Job =
  /** The indexes of the places to which the shape has the relation. */
  | {
      readonly kind: 'relate';
      readonly shape: Geometry;
      readonly relation: 'within' | 'contains' | 'intersects';
      readonly places: readonly Geometry[];
    }
  /** The indexes of the graphs in which one of the queries finds something. */
  | { readonly kind: 'match'; readonly queries: readonly string[]; readonly graphs: readonly RdfDocument[][] }
  | { readonly kind: 'query'; readonly query: string; readonly graph: readonly RdfDocument[]; readonly xml: boolean }
  /** The document in base64, after the update if there is one. */
  | { readonly kind: 'edit'; readonly document: RdfDocument; readonly update?: string };

export type ResultOf<J extends Job> = J['kind'] extends 'relate' | 'match' ? number[] : string;

export interface Order {
  readonly job: Job;
  readonly timeoutMs: number;
  /** In characters. */
  readonly largestResult: number;
}

/** `isSpent` says that the process was interrupted and must not be used again. */
export type Answer =
  | { readonly result: number[] | string }
  | { readonly status: number; readonly cause: string; readonly isSpent?: boolean };
