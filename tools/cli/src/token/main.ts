/** `onem2m token`: the credentials that a CSE accepts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { messageOf, quote } from '#core';
import {
  addToken,
  changeCredentials,
  isIdentity,
  isOpen,
  readCredentials,
  readSettings,
  setting,
  type TokenEntry,
  oneLine,
  readCertificate,
  StartupError,
} from '#runtime';

interface Flags {
  credentials: string;
  certificate?: string;
  deregister?: boolean;
}

/** A running CSE looks at the file every second. */
const DEREGISTRATION_WAIT_MS = 5000;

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
  const { tokens, revokedCertificates, invitations, deregistrations } = readCredentials(credentials);
  const width = tokens.reduce((widest, { id }) => Math.max(widest, id.length), 0);
  for (const entry of tokens)
    console.log(oneLine(`${entry.id.padEnd(width)}  ${labelOf(entry)}  ${entry.created ?? ''}`));
  for (const fingerprint of revokedCertificates) console.log(`revoked certificate ${fingerprint}`);
  for (const { id, expires } of invitations.filter((each) => isOpen(each)))
    console.log(`invited ${id} until ${expires}`);
  for (const { id } of deregistrations) console.log(`to deregister ${id}`);
  if (tokens.length === 0) console.error(`${credentials} has no tokens`);
}

async function awaitDeregistration(credentials: string, id: string): Promise<void> {
  for (const end = performance.now() + DEREGISTRATION_WAIT_MS; performance.now() < end; await sleep(100)) {
    const isDone = !readCredentials(credentials).deregistrations.some((each) => each.id === id);
    if (isDone) return console.log(`The CSE has no registration of ${id} any more`);
  }
  console.log(`The CSE has yet to confirm that ${id} is deregistered. A stopped CSE does so at its next start.`);
}

async function revoke(which: string | undefined, { credentials, certificate, deregister }: Flags): Promise<void> {
  if ((which === undefined) === (certificate === undefined))
    throw new StartupError('name what to revoke: an ID, a label from "token list", or --certificate FILE');
  const { tokens } = readCredentials(credentials);
  // While the ID has another token, its holder would register again at once.
  const isLabel = tokens.some((entry) => labelOf(entry) === which);
  if (deregister && (which === undefined || isLabel || !isIdentity(which) || which.startsWith('onem2m_')))
    throw new StartupError('--deregister takes an ID, such as /home-1; revoke a certificate first, by itself');
  const done = await changeCredentials(credentials, (file) => {
    if (certificate !== undefined) {
      const [, { fingerprint256 }] = readCertificate('--certificate', certificate);
      file.revokedCertificates = [...new Set([...file.revokedCertificates, fingerprint256])];
      return `the certificate ${fingerprint256}`;
    }
    const gone = file.tokens.filter((entry) => entry.id === which || labelOf(entry) === which);
    const wasInvited = file.invitations.some(({ id }) => id === which);
    file.invitations = file.invitations.filter(({ id }) => id !== which);
    if (deregister && which) {
      const others = file.deregistrations.filter(({ id }) => id !== which);
      file.deregistrations = [...others, { id: which, revoked: new Date().toISOString() }];
    }
    if (!gone[0]) {
      if (wasInvited) return `the invitation of ${which}`;
      if (deregister) return `nothing, since ${which} has no token`;
      const named = which?.startsWith('onem2m_') ? 'that name' : quote(which);
      throw new StartupError(`${credentials} has no ID or label ${named}; "token list" shows them`);
    }
    file.tokens = file.tokens.filter((entry) => !gone.includes(entry));
    return `${gone.length} token${gone.length === 1 ? '' : 's'} of ${gone[0].id}`;
  });
  console.log(`Revoked ${done}`);
  if (deregister && which) await awaitDeregistration(credentials, which);
}

/** Takes `--credentials` from the CSE's config file, where that is given in its place. */
function findCredentials(action: Command): void {
  const { credentials, config } = action.opts<{ credentials?: string; config?: string }>();
  if (credentials) return;
  const settings = { credentials: setting.text('FILE', '') };
  const reader = { name: 'onem2m token', description: '', settings, readsCseConfig: true };
  const named = readSettings(reader, config ? ['--config', config] : []).credentials;
  if (!named)
    throw new StartupError("name the CSE's credentials file with --credentials, or its config file with --config");
  action.setOptionValue('credentials', named);
}

const program = new Command('onem2m token').description(
  'Add, list and revoke the credentials that a CSE accepts. A running CSE sees a change at once.',
);

function command(usage: string, description: string): Command {
  const file = new Option('--credentials <FILE>', "The CSE's credentials file").env('ONEM2M_CREDENTIALS');
  return program
    .command(usage)
    .description(description)
    .addOption(file)
    .option('--config <FILE>', "The CSE's config file, in place of --credentials")
    .hook('preAction', findCredentials);
}

command('add <ID>', 'Print a new token for an AE-ID or a CSE-ID').action(add);
command('list', 'Show the ID, label and date of each token, and who is invited').action(list);
command('revoke [ID|LABEL]', 'Revoke the tokens and the invitation of an ID, one token, or a client certificate')
  .option('--certificate <FILE>', 'The client certificate to revoke, in PEM')
  .option('--deregister', "Also have the CSE delete the ID's registration, with everything below it")
  .action(revoke);

await program.parseAsync(process.argv.slice(2), { from: 'user' }).catch((error: unknown) => {
  console.error(`onem2m token: ${oneLine(messageOf(error))}`);
  process.exitCode = 1;
});
