import { StartupError } from '#runtime';
import { formatAfter } from '../format.js';
import { fromKey } from '../keys.js';
import { type Copier, notEmpty, stillRunning } from '../snapshot.js';
import type { StoredResource } from '../store.js';
import { Batch } from './batch.js';
import { Cache } from './cache.js';
import { ChangeLog } from './change-log.js';
import { Connection, nameOf, refusal } from './connection.js';
import { Footprint, WHOLE_STORE } from './footprint.js';
import { Mutations } from './mutations.js';
import { inspect, isAlone, MIGRATIONS, setUp } from './schema.js';
import { IS_LIVE } from './statements.js';

const MOST_PER_FETCH = 200;
const BYTES_PER_FETCH = 2 ** 22;
const CACHE_BYTES = 2 ** 25;

const SET_COUNTER = { name: 'setCounter', text: `SELECT setval('onem2m_numbers', $1::bigint + 1, false)` };

async function connect(url: string): Promise<Connection> {
  const connection = await Connection.open(url).catch((error: unknown) => {
    throw refusal(url, error);
  });
  // Each end of a copy waits while the other works.
  await connection.run('SET idle_in_transaction_session_timeout = 0');
  return connection;
}

async function* stream<Row extends unknown[]>(connection: Connection, query: string): AsyncGenerator<Row> {
  await connection.run(`DECLARE copy NO SCROLL CURSOR FOR ${query}`);
  for (let count = 1, rows; (rows = await connection.rows<Row>(`FETCH ${count} FROM copy`)).length > 0;) {
    yield* rows;
    // Large rows come in runs, so the last ones tell how many to ask for.
    const largest = Math.max(...rows.map((row) => String(row.at(-1)).length));
    count = Math.min(Math.ceil(BYTES_PER_FETCH / largest), 2 * count, MOST_PER_FETCH);
  }
  await connection.run('CLOSE copy');
}

export const postgresCopier: Copier = {
  async *read(url, alone) {
    const name = nameOf(url);
    const connection = await connect(url);
    try {
      const { schema, steps } = await inspect(connection, name);
      if (!steps) throw new StartupError(`There is no store in ${name}. Check the database and the schema.`);
      if (alone && !(await isAlone(connection, schema, 'session'))) throw stillRunning(name);
      await connection.run('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
      // A copy only reads its source, so it takes format 1 as it is.
      const isFirstFormat = steps.length === MIGRATIONS.length;
      const counter = isFirstFormat ? 'SELECT last FROM onem2m_state' : 'SELECT last_value FROM onem2m_numbers';
      yield { counter: (await connection.row<[number]>(counter))[0] };
      const resources = `SELECT sequence, body FROM onem2m_resources r WHERE ${isFirstFormat || IS_LIVE} ORDER BY sequence`;
      for await (const [sequence, body] of stream<[number, string]>(connection, resources)) {
        yield { sequence, resource: JSON.parse(body) as StoredResource };
      }
      const entries =
        'SELECT name, position, item FROM onem2m_queue_entries JOIN onem2m_queues USING (queue) ORDER BY queue, position';
      for await (const [queue, position, item] of stream<[string, number, string]>(connection, entries)) {
        yield { queue: fromKey(queue), position, item: JSON.parse(item) as unknown };
      }
    } finally {
      await connection.close();
    }
  },

  /** The tables are made and filled in one transaction. */
  async write(url, records) {
    const name = nameOf(url);
    const connection = await connect(url);
    try {
      await connection.run('BEGIN');
      const schema = await setUp(connection, name);
      const [used] = await connection.row<[boolean]>(
        `SELECT EXISTS (SELECT FROM onem2m_resources r WHERE ${IS_LIVE}) OR EXISTS (SELECT FROM onem2m_queues)`,
      );
      if (used) throw notEmpty(name);
      if (!(await isAlone(connection, schema))) throw stillRunning(name);
      // What is left of removed rows may hold the numbers that are about to be used.
      await connection.run('TRUNCATE onem2m_resources, onem2m_lineage, onem2m_segments, onem2m_garbage');
      const log = new ChangeLog(connection, new Cache(CACHE_BYTES), formatAfter(MIGRATIONS));
      const batch = new Batch(log, { schema, careful: false });
      const mutations = new Mutations(batch, false);
      const everything = new Footprint();
      everything.add(WHOLE_STORE, true);
      await batch.catchUp(everything);
      batch.start().footprint.include(everything);
      for await (const saved of records) {
        if ('resource' in saved) await mutations.insert(saved.resource, saved.sequence);
        else if ('queue' in saved) await mutations.enqueue(saved.queue, saved.item, saved.position);
        else await batch.ask(SET_COUNTER, saved.counter);
      }
      await batch.keep();
      await batch.validate();
      await batch.commit(true);
    } finally {
      await connection.close();
    }
  },
};
