/** SQLite without a compiler: Node's own module where it is complete, else a prebuilt package with its interface. */
import { pathToFileURL } from 'node:url';
import type { DatabaseSync, DatabaseSyncInstance } from '@photostructure/sqlite';
import { StartupError } from '#runtime';

type Value = string | number | null;

export interface Statement<Values extends Value[] = Value[], Row = unknown> {
  run(...values: Values): { changes: number };
  get(...values: Values): Row | undefined;
  all(...values: Values): Row[];
  iterate(...values: Values): IterableIterator<Row>;
}

/** A statement that selects one column, and gives its bare values. */
export type Column<Values extends Value[], Result> = Pick<Statement<Values, Result>, 'get' | 'all'>;

export interface Driver {
  readonly DatabaseSync: typeof DatabaseSync;
}

interface Options {
  readonly readOnly?: boolean;
  /** Nothing changes the file meanwhile, so it is read without locks and without a log. */
  readonly immutable?: boolean;
  /** How long to wait for another process's lock, in milliseconds. */
  readonly timeout?: number;
}

const NUMBERED = /\?(\d+)/g;

function reordered<Row>(statement: Statement<Value[], Row>, order: readonly number[]): Statement<Value[], Row> {
  const inOrder = (values: Value[]): Value[] => order.map((index) => values[index] ?? null);
  return {
    run: (...values) => statement.run(...inOrder(values)),
    get: (...values) => statement.get(...inOrder(values)),
    all: (...values) => statement.all(...inOrder(values)),
    iterate: (...values) => statement.iterate(...inOrder(values)),
  };
}

/** A plain connection, for SQL that returns no rows: the schema, migrations and locks. */
export function connectForScripts(
  driver: Driver,
  file: string,
  timeout: number,
): Pick<DatabaseSyncInstance, 'exec' | 'close' | 'isOpen'> {
  return new driver.DatabaseSync(file, { timeout });
}

/**
 * The prebuilt driver keeps a connection's own file open, with its locks and its log, until every statement has been
 * garbage-collected. An attached file closes at once. So the file is attached as `store`, on either driver: tables
 * are found without that name, but a PRAGMA or a CREATE needs it.
 */
export class Database {
  private readonly connection: DatabaseSyncInstance;
  /** The prebuilt driver's iterator fails once its statement has been garbage-collected, so none is let go. */
  private readonly statements: unknown[] = [];

  constructor(driver: Driver, file: string, { readOnly = false, immutable = false, timeout = 5000 }: Options = {}) {
    this.connection = new driver.DatabaseSync(':memory:', { readOnly, timeout });
    try {
      // A CREATE that forgets the name must fail, or its table would be lost at the next start.
      this.connection.exec('PRAGMA main.max_page_count = 1');
      this.connection.prepare('ATTACH ? AS store').run(immutable ? `${pathToFileURL(file).href}?immutable=1` : file);
    } catch (error) {
      this.connection.close();
      throw error;
    }
  }

  get inTransaction(): boolean {
    return this.connection.isOpen && this.connection.isTransaction;
  }

  exec(sql: string): this {
    this.connection.exec(sql);
    return this;
  }

  /** Rows come as arrays, which are quicker to make than objects. */
  prepare<Values extends Value[] = Value[], Row extends unknown[] = unknown[]>(sql: string): Statement<Values, Row> {
    // Node 22.16 cannot bind numbered parameters such as ?1, so each use of one becomes a plain parameter.
    const order = [...sql.matchAll(NUMBERED)].map(([, number]) => Number(number) - 1);
    const statement = this.connection.prepare(sql.replace(NUMBERED, '?'));
    statement.setReturnArrays(true);
    this.statements.push(statement);
    return order.every((index, at) => index === at)
      ? statement
      : reordered(statement as Statement<Value[], Row>, order);
  }

  column<Values extends Value[] = [], Result = number>(sql: string): Column<Values, Result> {
    const statement = this.prepare<Values, [Result]>(sql);
    return {
      get: (...values) => statement.get(...values)?.[0],
      all: (...values) => statement.all(...values).map((row) => row[0]),
    };
  }

  close(): void {
    if (!this.connection.isOpen) return;
    try {
      if (this.inTransaction) this.exec('ROLLBACK');
      this.exec('DETACH store');
    } finally {
      this.connection.close();
    }
  }
}

/** Primary result codes, from sqlite.org/rescode.html. */
const BUSY = 5;
const CORRUPT = 11;
const FULL = 13;
const NOT_A_DATABASE = 26;

function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof Error && 'errcode' in error && codes.includes(Number(error.errcode) & 0xff);
}

export function isBusy(error: unknown): boolean {
  return hasCode(error, BUSY);
}

export function isFull(error: unknown): boolean {
  return hasCode(error, FULL);
}

export function isDamage(error: unknown): error is Error {
  return hasCode(error, CORRUPT, NOT_A_DATABASE);
}

/** Node 22.16 and 24 have all that is used here; `setReturnArrays` came last. */
function builtIn(): Driver | undefined {
  // Some releases call the module experimental as it loads, which a user can do nothing about.
  const emitWarning = process.emitWarning.bind(process);
  process.emitWarning = () => undefined;
  try {
    const sqlite = process.getBuiltinModule('node:sqlite') as
      (Driver & { StatementSync: { prototype: object } }) | undefined;
    return sqlite && 'setReturnArrays' in sqlite.StatementSync.prototype ? sqlite : undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

async function prebuilt(): Promise<Driver> {
  try {
    return await import('@photostructure/sqlite');
  } catch (cause) {
    throw new StartupError(
      `On Node ${process.versions.node} the SQLite store needs @photostructure/sqlite, which is missing or has no ` +
        'binary for this machine. Use Node 22.16 or later, run "npm install @photostructure/sqlite@1.2.1", ' +
        'or give --store NAME.json.',
      { cause },
    );
  }
}

let loaded: Driver | undefined;

export async function loadDriver(): Promise<Driver> {
  return (loaded ??= builtIn() ?? (await prebuilt()));
}
