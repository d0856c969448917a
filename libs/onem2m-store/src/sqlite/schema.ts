/** A change to the tables or to `toKey` is a new step here. `PRAGMA user_version` holds the format. */
export const MIGRATIONS: readonly string[] = [];

/** `PRAGMA application_id`: "oM2M". */
export const APPLICATION_ID = 0x6f4d324d;

/** Format 1. A new store is made in it, and then migrated like any other. */
export const SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = 1;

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
