import { pause, type Service, StartupError, systemClock } from '#runtime';
import { Child } from './child.js';
import type { DemoLog } from './log.js';
import { argumentsOf, type Plan } from './plan.js';
import { checkReadiness } from './readiness.js';

const CHECK_EVERY_MS = 200;
const REPORT_EVERY_MS = 10_000;

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Runs a plan. */
export class Runner implements Service {
  private readonly children: Child[] = [];
  private readonly stopping = new AbortController();

  constructor(
    private readonly plan: Plan,
    private readonly log: DemoLog,
  ) {}

  /** Resolves when stopped. Rejects when a process ends during the start, or when none is left. */
  async run(onReady: (absentLights: readonly string[]) => void): Promise<void> {
    const { signal } = this.stopping;
    for (const stage of [...new Set(this.plan.map((planned) => planned.stage))].sort((a, b) => a - b)) {
      if (signal.aborted) return;
      const started = this.plan.filter((planned) => planned.stage === stage).map((each) => new Child(each, this.log));
      this.children.push(...started);
      await Promise.race([Promise.all(started.map((child) => child.serving)), this.firstEnd()]);
    }
    await Promise.race([this.untilReady(onReady), this.firstEnd()]);
    await Promise.all(this.children.map((child) => this.reportEnd(child)));
    if (!signal.aborted) throw new Error('every process has ended');
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.children.map((child) => child.stop()));
  }

  private async firstEnd(): Promise<void> {
    const failure = await Promise.race(
      this.children.map(async ({ planned, ended }) => `${planned.label} could not start: ${await ended}`),
    );
    if (this.stopping.signal.aborted) return;
    // The cure is named for the process; the demo has other flags for it.
    const { role, env } = this.plan.find(({ label }) => failure.startsWith(`${label} `)) ?? {};
    const storeFlag = env?.ONEM2M_STORE ? `--${role?.slice(0, 2)}-store` : '--data';
    throw new StartupError(failure.replace(/--port\b/g, '--port-offset').replace(/--store\b/g, storeFlag));
  }

  private async untilReady(onReady: (absentLights: readonly string[]) => void): Promise<void> {
    const { signal } = this.stopping;
    let reportedAt = Date.now();
    for (;;) {
      const { waitingFor, absent } = await checkReadiness(this.plan);
      if (signal.aborted) return;
      if (waitingFor.length === 0) return onReady(absent);
      if (Date.now() - reportedAt > REPORT_EVERY_MS) {
        reportedAt = Date.now();
        this.log.say(`waiting until the phone reaches ${waitingFor.join(', ')}`);
      }
      await pause(systemClock, CHECK_EVERY_MS, signal);
    }
  }

  /** Ending one process to watch the others cope is a fair experiment, so the rest keep running. */
  private async reportEnd({ planned, ended }: Child): Promise<void> {
    const cause = await ended;
    if (this.stopping.signal.aborted) return;
    this.log.say(`${planned.label} has stopped (${cause}). The others keep running. To start it again:`);
    const variables = Object.keys(planned.env ?? {}).map((name) => `${name}=... `);
    this.log.say(`  ${variables.join('')}npx onem2m ${argumentsOf(planned).map(shellWord).join(' ')}`);
  }
}
