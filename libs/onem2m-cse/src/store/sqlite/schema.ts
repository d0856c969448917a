/** `PRAGMA user_version`. A change to the tables or to `toKey` needs a new number and a migration. */
export const FORMAT = 1;

/** `PRAGMA application_id`: "oM2M". */
export const APPLICATION_ID = 0x6f4d324d;

export const SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT};

  -- The last number given to a resource or a queue entry.
  CREATE TABLE counter (last INTEGER NOT NULL) STRICT;
  INSERT INTO counter VALUES (0);

  CREATE TABLE resources (
    sequence INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    path TEXT NOT NULL UNIQUE,
    due_at INTEGER,
    ancestors TEXT NOT NULL, -- a JSON list of sequences, the parent's first
    body TEXT NOT NULL
  ) STRICT;
  CREATE INDEX resources_due ON resources (due_at) WHERE due_at IS NOT NULL;

  -- Lists a resource under each of its ancestors: once with the tag '', and once with '#' and each of its labels.
  CREATE TABLE lineage (
    ancestor INTEGER NOT NULL,
    tag TEXT NOT NULL,
    type INTEGER NOT NULL,
    distance INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    PRIMARY KEY (ancestor, tag, type, distance, sequence)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE queues (name TEXT PRIMARY KEY, length INTEGER NOT NULL) STRICT, WITHOUT ROWID;
  CREATE TABLE queue_entries (position INTEGER PRIMARY KEY, queue TEXT NOT NULL, item TEXT NOT NULL) STRICT;
  CREATE INDEX queue_order ON queue_entries (queue);
`;

/** UTF-8 cannot hold a lone surrogate, and SQLite's tools stop at NUL. The key of a prefix is a prefix of the key. */
export function toKey(text: string): string {
  return text.replace(/[\0\\\ud800-\udfff]/g, (unit) => `\\${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function fromKey(key: string): string {
  return key.replace(/\\(.{4})/g, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Sorts after every character of a key. */
export const AFTER_KEYS = '\u{10ffff}';

/** SQLite takes only a whole number as a LIMIT. */
export function toLimit(limit: number): number {
  return Math.max(0, Math.min(Math.floor(limit), Number.MAX_SAFE_INTEGER));
}
