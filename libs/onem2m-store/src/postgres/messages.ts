import { randomUUID } from 'node:crypto';
import type { Topics } from '../topics.js';
import type { Connection } from './connection.js';
import type { Message } from './session.js';
import { sql } from './statements.js';

/** NOTIFY takes under 8,000 bytes, and each character of a piece is one. */
const PIECE = 7800;

/** Carries a commit's messages to this process's subscribers directly, and to the others' by NOTIFY. */
export class Messages {
  readonly channel: string;
  private readonly sender = randomUUID();
  /** PostgreSQL delivers the notifications of one commit together and in order. */
  private received = '';

  constructor(
    schema: number,
    private readonly topics: Topics,
  ) {
    this.channel = `onem2m_${schema >>> 0}`;
  }

  /** Call after the commit: a transaction that notifies takes a lock on the whole database until it is on disk. */
  publish(connection: Connection, messages: readonly Message[]): void {
    if (messages.length === 0) return;
    const text = JSON.stringify(messages).replace(
      /[\u0080-\uffff]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    const count = Math.ceil(text.length / PIECE);
    const pieces = Array.from(
      { length: count },
      (_, index) => `${this.sender} ${index + 1}/${count} ${text.slice(index * PIECE, (index + 1) * PIECE)}`,
    );
    connection.rows(sql.notify, this.channel, pieces).catch(() => undefined);
    this.deliver(messages);
  }

  hear(payload: string): void {
    const [, sender, number, count, piece = ''] = /^(\S+) (\d+)\/(\d+) (.*)$/s.exec(payload) ?? [];
    if (sender === undefined || sender === this.sender) return;
    this.received = number === '1' ? piece : this.received + piece;
    if (number !== count) return;
    try {
      this.deliver(JSON.parse(this.received) as Message[]);
    } catch {
      // Any user of the database may notify any channel.
    }
    this.received = '';
  }

  private deliver(messages: readonly Message[]): void {
    for (const [topic, message] of messages) this.topics.deliver(topic, message);
  }
}
