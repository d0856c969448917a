import { messageOf } from '#core';
import { copyStore } from '#store';

export interface CopyCommand {
  readonly name: string;
  readonly description: string;
  /** Whether the source must be at rest. */
  readonly alone: boolean;
}

const STORES = `FROM and TO are each NAME.db (SQLite), NAME.json (lowdb) or postgres://USER@HOST/DATABASE.
TO must be missing or empty, and gets everything or nothing. FROM is only read.
A PostgreSQL password may be given in PGPASSWORD.`;

/** Runs `onem2m NAME FROM TO`. The arguments are never repeated in a message: one may hold a password. */
export async function runCopy({ name, description, alone }: CopyCommand): Promise<void> {
  const words = process.argv.slice(2);
  const usage = `onem2m ${name} FROM TO`;
  if (words.includes('--help') || words.includes('-h'))
    return console.log(`Usage: ${usage}\n\n${description}\n\n${STORES}`);
  try {
    const [from, to] = words;
    if (!from || !to || words.length > 2 || words.some((word) => word.startsWith('-'))) {
      throw new Error(`give two stores and no flags: ${usage}`);
    }
    const { resources, queued } = await copyStore(from, to, { alone });
    console.log(`Copied ${resources} resources and ${queued} queued messages.`);
  } catch (error) {
    console.error(`onem2m ${name}: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
