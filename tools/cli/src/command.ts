/** What the commands that run once and end have in common: operands, flags, help, output and the exit code. */
import { Command, CommanderError, Option } from 'commander';
import { messageOf } from '#core';
import { flagOf, oneLine, readSettings, type SettingDefinitions, type SettingsOf, StartupError } from '#runtime';

export interface CommandDefinition<D extends SettingDefinitions> {
  readonly name: string;
  readonly description: string;
  /** By commander's notation, such as `<ADDRESS>` or `[NAME=VALUE...]`. */
  readonly operands?: Readonly<Record<string, string>>;
  readonly settings: D;
  readonly readsCseConfig?: boolean;
  readonly examples: readonly string[];
  readonly notes?: string;
}

/** Text that can neither steer a terminal nor reorder what it shows. Valid JSON stays valid and means the same. */
export function harmless(text: string): string {
  return oneLine(text).replace(/\p{Bidi_Control}/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The only way out for text: each item is one line, whatever it holds. */
export function print(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${harmless(line)}\n`).join(''));
}

/** For long output: waits for a slow reader, and ends with one that has gone. Only line breaks pass as they are. */
export async function printAll(chunks: AsyncIterable<string>): Promise<void> {
  for await (const chunk of chunks) {
    const text = chunk.replace(/[^\r\n]+|\r(?!\n)/g, harmless);
    if (!(await writeOut(text))) return;
  }
}

/** False when the reader has gone, as `head` does. */
export function writeOut(text: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (error && error.code !== 'EPIPE') reject(error);
      else resolve(!error);
    });
  });
}

/** Aborts on Ctrl-C, a closed terminal or a closed pipe, so that the command can clean up. A second Ctrl-C ends it. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  let lastInterrupt = Infinity;
  process.on('SIGINT', () => {
    // npx passes on the signal that the terminal has already sent, so one Ctrl-C can arrive twice.
    if (Date.now() - lastInterrupt > 500) process.exit(130);
    lastInterrupt = Date.now();
    abort();
  });
  process.on('SIGTERM', abort).on('SIGHUP', abort).on('disconnect', abort);
  process.channel?.unref();
  process.stdout.on('error', abort);
  return controller.signal;
}

/** Hides from commander the dash of an address such as `-/light`. No argument can hold this character. */
const DASH = '\0';

function parse<D extends SettingDefinitions>(definition: CommandDefinition<D>): [SettingsOf<D>, string[]] {
  const { name, description, operands = {}, settings, readsCseConfig, examples, notes } = definition;
  const command = new Command(`onem2m ${name}`).description(description).exitOverride();
  command.configureOutput({ writeErr: () => undefined });
  for (const [operand, meaning] of Object.entries(operands)) command.argument(operand, meaning);

  // Commander tells operands from flags. The flags are then read as every process reads its own.
  const flags: string[] = [];
  const offer = (flag: string, placeholder: string | undefined, help: string, secret = false): void => {
    command.addOption(new Option(`--${flag}${placeholder ? ` <${placeholder}>` : ''}`, help).hideHelp(secret));
    command.on(`option:${flag}`, (value: string) => flags.push(placeholder ? `--${flag}=${value}` : `--${flag}`));
  };
  for (const [key, { placeholder, description: help, fallback, secret }] of Object.entries(settings)) {
    const shown = typeof fallback === 'string' || typeof fallback === 'number' ? ` (default: ${fallback})` : '';
    offer(flagOf(key), placeholder, help + shown, secret);
  }
  const config = 'A JSON file whose keys are these flags, without the dashes in front';
  offer('config', 'FILE', readsCseConfig ? "The CSE's config file, from which these flags are then taken" : config);
  const lines = ['', 'Examples:', ...examples.map((each) => `  onem2m ${name} ${each}`.trimEnd())];
  command.addHelpText('after', [...lines, ...(notes ? ['', notes] : [])].join('\n'));
  try {
    command.parse(
      process.argv.slice(2).map((word) => word.replace(/^-\//, `${DASH}/`)),
      { from: 'user' },
    );
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) process.exit(0);
    throw new StartupError(`${error.message.replace(/^error: /, '').replaceAll('\n', ' ')}; --help has examples`);
  }
  const restore = (word: string): string => word.replace(DASH, '-');
  return [readSettings({ name, description, settings, readsCseConfig }, flags.map(restore)), command.args.map(restore)];
}

/** A failure ends the command with one line, and with code 1 unless the command has set another. */
export async function runCommand<D extends SettingDefinitions>(
  definition: CommandDefinition<D>,
  run: (settings: SettingsOf<D>, operands: string[]) => Promise<void>,
): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  process.channel?.unref();
  try {
    await run(...parse(definition));
  } catch (error) {
    print([`onem2m ${definition.name}: ${messageOf(error)}`], process.stderr);
    process.exitCode ||= 1;
  }
}
