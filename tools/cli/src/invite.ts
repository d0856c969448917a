/** `onem2m invite`: codes with which a home, phone or device fetches its own token. */
import { quote } from '#core';
import { invite, type Setting, setting, StartupError } from '#runtime';
import { print, runCommand } from './command.js';

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const LONGEST_MS = 365 * 86_400_000;

function millisecondsOf(text: string): number {
  const [, count, unit = ''] = /^(\d+) ?([smhd])$/i.exec(text) ?? [];
  return Number(count) * (UNIT_MS[unit.toLowerCase()] ?? NaN);
}

const expires: Setting<string> = setting.text('TIME', 'How long the code works', '24h', {
  test: (text) => millisecondsOf(text) > 0 && millisecondsOf(text) <= LONGEST_MS,
  expected: 'a time such as 90s, 15m, 24h or 7d, of at most 365d',
});

await runCommand(
  {
    name: 'invite',
    description:
      'Prints a code for each ID. A home, phone or device that is started with --join CODE fetches its own token',
    operands: { '<ID...>': 'a CSE-ID such as /home-1, or an AE-ID such as Canna' },
    settings: {
      credentials: setting.text('FILE', "The CSE's credentials file"),
      poa: setting.many(setting.url('The URL at which the invited reach the CSE. It becomes part of the code')),
      expires,
    },
    readsCseConfig: true,
    examples: [
      '/home-1 Canna --config /etc/onem2m/in-cse.json',
      'Ckitchen --credentials credentials.json --poa http://127.0.0.1:8081 --expires 15m',
    ],
    notes: 'A code works once. A running CSE takes it at once, and "onem2m token revoke ID" withdraws it.',
  },
  async (settings, ids) => {
    const { credentials, poa } = settings;
    if (!credentials)
      throw new StartupError("name the CSE's credentials file with --credentials, or its config file with --config");
    const url = poa.find((each) => /^https?:/i.test(each));
    if (!url && poa[0])
      throw new StartupError(`joining takes HTTP, so give --poa an http or https URL, not ${quote(poa[0])}`);
    const end = new Date(Date.now() + millisecondsOf(settings.expires));
    const codes = await invite(credentials, ids, end);
    for (const [index, code] of codes.entries()) {
      const where = url ? '' : `, and the CSE's URL in ${ids[index]?.startsWith('/') ? '--registrar' : '--cse'}`;
      print(
        [`For ${ids[index]}, once and until ${end.toISOString()}. Start it with this as --join${where}:`],
        process.stderr,
      );
      print([url ? `${url.replace(/\/$/, '')}#${code}` : code]);
    }
  },
);
