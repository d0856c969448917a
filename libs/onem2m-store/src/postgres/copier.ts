import { StartupError } from '#runtime';
import { assertCurrent, formatAfter } from '../format.js';
import { fromKey } from '../keys.js';
import { type Copier, notEmpty, stillRunning } from '../snapshot.js';
import type { StoredResource } from '../store.js';
import { Batch } from './batch.js';
import { Connection, nameOf, refusal } from './connection.js';
import { inspect, isAlone, MIGRATIONS, setUp } from './schema.js';
import { sql } from './statements.js';
import { Tables } from './tables.js';

const ROWS_PER_FETCH = 200;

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
  for (let rows; (rows = await connection.rows<Row>(`FETCH ${ROWS_PER_FETCH} FROM copy`)).length > 0;) yield* rows;
  await connection.run('CLOSE copy');
}

export const postgresCopier: Copier = {
  async *read(url, alone) {
    const name = nameOf(url);
    const connection = await connect(url);
    try {
      const { schema, steps } = await inspect(connection, name);
      if (!steps) throw new StartupError(`There is no store in ${name}. Check the database and the schema.`);
      assertCurrent(name, steps);
      if (alone && !(await isAlone(connection, schema, 'session'))) throw stillRunning(name);
      await connection.run('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
      yield { counter: (await connection.row<[number, number, number]>(sql.state))[2] };
      const resources = 'SELECT sequence, body FROM onem2m_resources ORDER BY sequence';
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
        'SELECT EXISTS (SELECT FROM onem2m_resources) OR EXISTS (SELECT FROM onem2m_queues)',
      );
      if (used) throw notEmpty(name);
      if (!(await isAlone(connection, schema))) throw stillRunning(name);
      const batch = await Batch.begin(connection, undefined, formatAfter(MIGRATIONS), true);
      const tables = new Tables(batch, false);
      for await (const saved of records) {
        if ('resource' in saved) await tables.insert(saved.resource, saved.sequence);
        else if ('queue' in saved) await tables.enqueue(saved.queue, saved.item, saved.position);
        else batch.counter = saved.counter;
        batch.keep();
      }
      await batch.commit(() => []);
    } finally {
      await connection.close();
    }
  },
};
