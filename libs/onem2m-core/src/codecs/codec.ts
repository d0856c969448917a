import type { Model } from '../model/model.js';
import type { Content } from '../primitives.js';

/** Deep enough for any real body, and shallow enough that recursion over one is safe. */
export const DEFAULT_MAX_DEPTH = 64;

export interface DecodeOptions {
  readonly model?: Model;
  /** The charset that the binding declared, if any. */
  readonly charset?: string;
  /** The body is a request: XML's empty element means null (TS-0004 8.3), and no integer may be rounded. */
  readonly request?: boolean;
  readonly maxDepth?: number;
}

/** One serialization. Both directions throw `OneM2MError`. */
export interface Codec {
  readonly mediaType: string;
  encode(content: Content, model?: Model): string | Uint8Array;
  decode(body: Uint8Array | string, options?: DecodeOptions): Content;
}
