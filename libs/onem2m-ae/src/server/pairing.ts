/** Lets a browser on another machine in, through a link that works once. Both secrets live in files, never in the log. */
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { dirname, resolve } from 'node:path';
import { renderANSI } from 'uqr';
import { messageOf } from '#core';
import { type Logger, retryWhileBusySync, StartupError } from '#runtime';
import type { AppSettings } from '../settings.js';

const CHECK_MS = 500;
const SECRET = /([\w-]{43})\s*$/;

function isSame(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

function secretIn(file: string): string | undefined {
  try {
    return SECRET.exec(readFileSync(file, 'utf8'))?.[1];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function save(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.tmp`, text, { mode: 0o600 });
  retryWhileBusySync(() => renameSync(`${file}.tmp`, file));
}

/** Where a browser on another machine finds the pages. */
function originOf(url: string, { host, poa, allowHost }: AppSettings): string {
  const published = poa.find((each) => /^https?:/.test(each));
  if (published) return new URL(published).origin;
  const addresses = host === '0.0.0.0' || host === '::' ? Object.values(networkInterfaces()).flat() : [];
  const name = allowHost[0] ?? addresses.find((each) => each?.family === 'IPv4' && !each.internal)?.address;
  return Object.assign(new URL(url), name ? { host: name } : {}).origin;
}

export class Pairing {
  /** Cookies are shared by all ports of a host, so each application has its own. */
  readonly cookie: string;
  /** What a paired browser holds. Unguessable until `open` has read it. */
  #key = newSecret();
  #link = newSecret();
  #origin = '';
  #timer?: NodeJS.Timeout;
  readonly #keyFile: string;
  readonly #linkFile: string;

  constructor(
    private readonly settings: AppSettings,
    private readonly log: Logger,
    private readonly onUnpaired: () => void,
  ) {
    this.cookie = `onem2m_${encodeURIComponent(settings.name)}`;
    this.#keyFile = resolve(settings.data, `${settings.name}.pairing.key`);
    this.#linkFile = resolve(settings.data, `${settings.name}.pairing.txt`);
  }

  /** `url` is where the application listens. From now on, deleting a file renews its secret. */
  open(url: string): void {
    this.#origin = originOf(url, this.settings);
    try {
      this.#refresh(true);
    } catch (error) {
      throw new StartupError(`cannot keep the pairing link (${messageOf(error)}); choose another folder with --data`);
    }
    this.log.info({ file: this.#linkFile }, 'to pair a browser, show this file and scan its QR code');
    let lastReason: string | undefined;
    this.#timer = setInterval(() => {
      try {
        this.#refresh(false);
        lastReason = undefined;
      } catch (error) {
        if (messageOf(error) !== lastReason)
          this.log.error({ reason: messageOf(error) }, 'cannot keep the pairing link');
        lastReason = messageOf(error);
      }
    }, CHECK_MS).unref();
  }

  close(): void {
    clearInterval(this.#timer);
  }

  admits(cookie: string | undefined): boolean {
    return cookie !== undefined && isSame(cookie, this.#key);
  }

  /** Gives the cookie's value for a link's secret. The link is spent, so what a browser's history keeps is useless. */
  redeem(secret: string): string | undefined {
    if (!isSame(secret, this.#link)) return undefined;
    this.#publish(newSecret());
    this.log.info('paired a browser');
    return this.#key;
  }

  #refresh(isFirst: boolean): void {
    const kept = secretIn(this.#keyFile);
    const key = kept ?? newSecret();
    if (!kept) save(this.#keyFile, `${key}\n`);
    if (key !== this.#key) this.onUnpaired();
    this.#key = key;
    const link = kept && secretIn(this.#linkFile);
    if (isFirst || link !== this.#link) this.#publish(link ?? newSecret());
  }

  #publish(secret: string): void {
    // A browser sends a fragment to no server, and puts it in no Referer.
    const link = `${this.#origin}/pair#${secret}`;
    const text = `${renderANSI(link, { border: 2 })}\n${link}\n`;
    save(this.#linkFile, text);
    this.#link = secret;
    // A pipe or a journal would keep it.
    if (process.stdout.isTTY) process.stdout.write(text);
  }
}
