/** One request and its answer, as the diagram draws it. Holds no secret. */
export interface Message {
  /** Unique among all CSEs and their runs. */
  readonly id: string;
  /** The CSE that saw it. */
  readonly seenBy: string;
  /** Entities: canonical IDs, or the host of a receiver that has none. */
  readonly from: string;
  readonly to: string;
  readonly kind: 'request' | 'forward' | 'member' | 'notification';
  readonly verb: 'create' | 'retrieve' | 'discover' | 'update' | 'delete' | 'notify';
  readonly target: string;
  /** The type that it creates or looks for. */
  readonly ty?: number;
  /** A few words on what it carries, such as `contentInstance ON`. */
  readonly summary: string;
  /** The ID of the resource that it created, or that it tells of. */
  readonly subject?: string;
  readonly rqi?: string;
  readonly rsc: number;
  /** `m2m:dbg`, or a few words on the result. */
  readonly outcome?: string;
  readonly binding: string;
  /** Milliseconds since 1970, with a fraction. */
  readonly started: number;
  readonly durationMs: number;
  /** The entities whose registration has been deleted since the message before. */
  readonly departed?: readonly string[];
  /** The same question as a moment ago, to the same effect, or one of a long series of writes such as a sensor's. */
  readonly periodic: boolean;
  /** False when the HTTP below is a rendering of what travelled by other means. */
  readonly verbatim: boolean;
  readonly request: HttpText & { readonly method: string; readonly url: string };
  /** Absent when nothing came back. */
  readonly response?: HttpText & { readonly status: number };
  readonly refusal?: Refusal;
}

export interface HttpText {
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body?: string;
  /** The body is not UTF-8 text, and is given in base64. */
  readonly binary?: boolean;
  /** The size of a body of which only the start is kept. */
  readonly cutFrom?: number;
}

/** The reasoning behind a 4103. */
export interface Refusal {
  readonly originator: string;
  readonly verb: string;
  readonly permission: number;
  readonly target: string;
  /** The resource whose links counted. */
  readonly governor: string;
  /** Who has the resource while it links no policy. */
  readonly keeper: string;
  readonly privileges: string;
  readonly consulted: readonly {
    readonly policy: string;
    readonly rules: readonly {
      readonly rule: { readonly acor: readonly string[]; readonly acop: number };
      /** The short name of the rule's part that did not fit. */
      readonly obstacle: string;
    }[];
  }[];
}

/** One event of the traffic stream. */
export interface Batch {
  readonly messages: readonly Message[];
  /** How many exchanges came too fast to be recorded, since the batch before. */
  readonly skipped?: number;
}

/** What stands in for a secret. */
export type Hidden = '[hidden]';
