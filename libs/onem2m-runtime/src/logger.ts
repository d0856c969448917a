import { pino } from 'pino';
import { redactedJson } from './security/redact.js';

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

interface LogMethod {
  (message: string): void;
  (fields: object, message: string): void;
}

/** The part of pino's logger that this package relies on. */
export interface Logger {
  readonly trace: LogMethod;
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
  isLevelEnabled(level: string): boolean;
}

/** Keeps a user's text from starting a new line or steering a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A JSON log line as people read it. Any other line passes through. */
export function readableLogLine(line: string): string {
  try {
    const { time, level, msg, name: _name, ...fields } = JSON.parse(line) as Record<string, unknown>;
    const details = Object.entries(fields).map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
    if (typeof msg !== 'string' || typeof level !== 'string') return oneLine(line);
    return oneLine(`${String(time).slice(11, 23)} ${level.padEnd(5)} ${msg}${details.join('')}`);
  } catch {
    return oneLine(line);
  }
}

/** Logs to standard output: readable on a terminal, one JSON object a line elsewhere. Secrets are hidden. */
export function createLogger(name: string, level: LogLevel): Logger {
  const write = (given: string): void => {
    const line = redactedJson(JSON.parse(given));
    process.stdout.write(`${process.stdout.isTTY ? readableLogLine(line) : line}\n`);
  };
  return pino(
    {
      level,
      base: { name },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write },
  );
}
