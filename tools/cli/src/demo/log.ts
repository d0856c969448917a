import { styleText } from 'node:util';
import { LOG_LEVELS, type LogLevel, oneLine, readableLogLine } from '#runtime';
import type { Plan, PlannedProcess, Role } from './plan.js';

type Style = Parameters<typeof styleText>[0];

const ROLE_STYLES: Record<Role, Style> = {
  'in-cse': 'blue',
  'mn-cse': 'cyan',
  gateway: 'green',
  light: 'yellow',
  simulator: 'yellowBright',
  phone: 'magenta',
};

function paint(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** One log for all processes, each line under its process's label. */
export class DemoLog {
  private readonly width: number;
  private readonly threshold: number;

  constructor(plan: Plan, level: LogLevel) {
    this.width = Math.max(...plan.map(({ label }) => label.length));
    this.threshold = LOG_LEVELS.indexOf(level);
  }

  /** A line from a process. One without a level, such as a stack trace, counts as an error. */
  relay({ label, role }: PlannedProcess, line: string, level = 'error'): void {
    if (LOG_LEVELS.indexOf(level as LogLevel) < this.threshold) return;
    this.write(label, ROLE_STYLES[role], readableLogLine(line));
  }

  say(message: string): void {
    this.write('demo', 'bold', oneLine(message));
  }

  /** Shown at every log level. */
  announce([headline = '', ...rest]: readonly string[]): void {
    process.stdout.write(`\n${paint('bold', headline)}\n${rest.map(oneLine).join('\n')}\n\n`);
  }

  private write(label: string, style: Style, text: string): void {
    process.stdout.write(`${paint(style, label.padEnd(this.width))} | ${text}\n`);
  }
}
