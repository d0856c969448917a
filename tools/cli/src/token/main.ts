/** `onem2m token`: the credentials that a CSE accepts. */
import { Command, Option } from 'commander';
import { messageOf, quote } from '#core';
import {
  addToken,
  changeCredentials,
  readCredentials,
  type TokenEntry,
  oneLine,
  readCertificate,
  StartupError,
} from '#runtime';

interface Flags {
  credentials: string;
  certificate?: string;
}

/** Tells an ID's tokens apart. It is too little of the hash to sign with. */
function labelOf({ sha256 }: TokenEntry): string {
  return sha256.slice(0, 8);
}

async function add(id: string, { credentials }: Flags): Promise<void> {
  const token = await addToken(credentials, id);
  console.error(`A new token for ${id}, shown only now. Its holder takes it by --token-file or ONEM2M_TOKEN.`);
  console.log(token);
}

function list({ credentials }: Flags): void {
  const { tokens, revokedCertificates } = readCredentials(credentials);
  const width = tokens.reduce((widest, { id }) => Math.max(widest, id.length), 0);
  for (const entry of tokens)
    console.log(oneLine(`${entry.id.padEnd(width)}  ${labelOf(entry)}  ${entry.created ?? ''}`));
  for (const fingerprint of revokedCertificates) console.log(`revoked certificate ${fingerprint}`);
  if (tokens.length === 0) console.error(`${credentials} has no tokens`);
}

async function revoke(which: string | undefined, { credentials, certificate }: Flags): Promise<void> {
  if ((which === undefined) === (certificate === undefined))
    throw new StartupError('name what to revoke: an ID, a label from "token list", or --certificate FILE');
  readCredentials(credentials);
  const done = await changeCredentials(credentials, (file) => {
    if (certificate !== undefined) {
      const [, { fingerprint256 }] = readCertificate('--certificate', certificate);
      file.revokedCertificates = [...new Set([...file.revokedCertificates, fingerprint256])];
      return `the certificate ${fingerprint256}`;
    }
    const gone = file.tokens.filter((entry) => entry.id === which || labelOf(entry) === which);
    if (!gone[0]) {
      const named = which?.startsWith('onem2m_') ? 'that name' : quote(which);
      throw new StartupError(`${credentials} has no ID or label ${named}; "token list" shows them`);
    }
    file.tokens = file.tokens.filter((entry) => !gone.includes(entry));
    return `${gone.length} token${gone.length === 1 ? '' : 's'} of ${gone[0].id}`;
  });
  console.log(`Revoked ${done}`);
}

const program = new Command('onem2m token').description(
  'Add, list and revoke the credentials that a CSE accepts. A running CSE sees a change at once.',
);

function command(usage: string, description: string): Command {
  const file = new Option('--credentials <FILE>', "The CSE's credentials file").env('ONEM2M_CREDENTIALS');
  return program.command(usage).description(description).addOption(file.makeOptionMandatory());
}

command('add <ID>', 'Print a new token for an AE-ID or a CSE-ID').action(add);
command('list', 'Show the ID, label and date of each token').action(list);
command('revoke [ID|LABEL]', 'Revoke every token of an ID, one token, or a client certificate')
  .option('--certificate <FILE>', 'The client certificate to revoke, in PEM')
  .action(revoke);

await program.parseAsync(process.argv.slice(2), { from: 'user' }).catch((error: unknown) => {
  console.error(`onem2m token: ${oneLine(messageOf(error))}`);
  process.exitCode = 1;
});
