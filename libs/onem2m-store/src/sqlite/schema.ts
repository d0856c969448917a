/** The step from format 1 is no script: see from-format-1.ts. */
export const BY_COPYING = 'by copying';

/** A change to the tables or to `toKey` is a new step here. `PRAGMA user_version` holds the format. */
export const MIGRATIONS: readonly string[] = [BY_COPYING];

/** `PRAGMA application_id`: "oM2M". */
export const APPLICATION_ID = 0x6f4d324d;

/** Format 2. A new store is made in it, and then migrated like any other. */
export const SCHEMA = `
  PRAGMA auto_vacuum = INCREMENTAL;
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = 2;

  -- The last number given to a resource or a queue entry.
  CREATE TABLE counter (last INTEGER NOT NULL) STRICT;
  INSERT INTO counter VALUES (0);

  -- All but the instances.
  CREATE TABLE resources (
    sequence INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    path TEXT NOT NULL UNIQUE,
    due_at INTEGER,
    ancestors TEXT NOT NULL, -- a JSON list of sequences, the parent's first
    body TEXT NOT NULL
  ) STRICT;
  CREATE INDEX resources_due ON resources (due_at) WHERE due_at IS NOT NULL;

  -- A plain instance costs this row, an entry in its log, and one under its ID. All three are appended, since IDs rise.
  CREATE TABLE instances (
    sequence INTEGER PRIMARY KEY,
    parent INTEGER NOT NULL,
    type INTEGER NOT NULL,
    created INTEGER NOT NULL,
    size INTEGER NOT NULL,
    generated REAL,
    due_at INTEGER,
    id TEXT NOT NULL UNIQUE,
    name TEXT, -- unless it is the ID
    labels TEXT, -- a JSON list, if it has any
    body TEXT NOT NULL
  ) STRICT;
  CREATE INDEX instances_log ON instances (parent, type, sequence, created, size);
  CREATE INDEX instances_name ON instances (parent, name) WHERE name IS NOT NULL;
  CREATE INDEX instances_generated ON instances (parent, type, generated) WHERE generated IS NOT NULL;
  CREATE INDEX instances_due ON instances (due_at) WHERE due_at IS NOT NULL;

  -- Sums up the instances of a log from first to last. None was created before earliest or after latest.
  CREATE TABLE segments (
    parent INTEGER NOT NULL,
    type INTEGER NOT NULL,
    last INTEGER NOT NULL,
    first INTEGER NOT NULL,
    count INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    earliest INTEGER NOT NULL,
    latest INTEGER NOT NULL,
    PRIMARY KEY (parent, type, last)
  ) STRICT, WITHOUT ROWID;

  -- Rows that are removed and not yet deleted: with type 0 a resource's whole tree, else the start of one of its logs.
  CREATE TABLE tombstones (
    sequence INTEGER NOT NULL,
    type INTEGER NOT NULL,
    through INTEGER NOT NULL,
    PRIMARY KEY (sequence, type)
  ) STRICT, WITHOUT ROWID;

  -- Lists a resource under each of its ancestors: with '#' and each of its labels, and, unless an instance, with ''.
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
