import { Agent, request } from 'undici';
import { USAGE_KINDS, type UsageReport, usageText } from '#console';
import { isRecord, messageOf } from '#core';
import { connectionSettings, loadSecrets, type Secrets, setting, tlsClientOptions } from '#runtime';
import { print, runCommand } from './command.js';

async function fetchUsage(cse: string, secrets: Secrets): Promise<UsageReport> {
  if (!/^https?:/i.test(cse)) throw new Error('--cse must be an http or https URL');
  const dispatcher = new Agent({ connect: tlsClientOptions(secrets) });
  const headers = secrets.token ? { Authorization: `Bearer ${secrets.token}` } : {};
  try {
    const { statusCode, body } = await request(`${cse.replace(/\/$/, '')}/usage`, { dispatcher, headers }).catch(
      (error: unknown) => {
        throw new Error(`${messageOf(error)}; check that a CSE runs there, or name another with --cse`);
      },
    );
    const answer = await body.json().catch(() => undefined);
    if (isRecord(answer) && Array.isArray(answer.accounts)) return answer as unknown as UsageReport;
    const cause = isRecord(answer) && typeof answer.error === 'string' ? answer.error : 'it reports no usage';
    throw new Error(`the CSE answered ${statusCode}: ${cause}`);
  } finally {
    await dispatcher.destroy();
  }
}

function table({ accounts }: UsageReport): string[] {
  const heading = ['ID', ...USAGE_KINDS.map((kind) => kind.toUpperCase())];
  const rows = [heading, ...accounts.map((each) => [each.id, ...USAGE_KINDS.map((kind) => usageText(each, kind))])];
  const widths = heading.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

await runCommand(
  {
    name: 'usage',
    description: 'Show what each registration holds, and its quotas',
    settings: {
      cse: setting.url('The CSE to ask', 'http://127.0.0.1:8080'),
      json: setting.toggle('Print JSON, for scripts'),
      ...connectionSettings,
    },
    examples: ['', '--cse https://cse.example.com --token-file admin.token'],
    notes: "With --credentials, a CSE shows this to its admin's token only.",
  },
  async (settings) => {
    const report = await fetchUsage(settings.cse, loadSecrets(settings));
    print(settings.json ? [JSON.stringify(report)] : table(report));
  },
);
