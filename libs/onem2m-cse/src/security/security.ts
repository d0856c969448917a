/** What every binding of a CSE needs to admit a request and to send one safely. */
import type { CseIdentity } from '#core';
import {
  checkExposure,
  checkProxy,
  type Clock,
  isInTheClear,
  isLoopback,
  loadSecrets,
  type Logger,
  type Secrets,
  type SendOptions,
  SignatureCheck,
  StartupError,
} from '#runtime';
import type { Cse } from '../cse.js';
import type { CseSettings } from '../settings.js';
import { Credentials } from './credentials.js';
import { Pacer } from './pacer.js';
import { RateLimit } from './rate-limit.js';
import { DEFAULT_MAX_RATE } from './settings.js';
import { type CountStranger, limitStrangers } from './strangers.js';
import { TargetGuard } from './target-guard.js';

export interface Security {
  /** Without these, every originator is believed. */
  readonly credentials?: Credentials;
  readonly secrets: Secrets;
  /** Tells requests that the registrar signed, when this CSE holds one of its tokens. */
  readonly registrarSignature?: SignatureCheck;
  readonly targets: TargetGuard;
  readonly countStranger: CountStranger;
  /** For each originator, and for all together for whom one CSE speaks. */
  readonly rates?: { readonly originator: RateLimit; readonly neighbour: RateLimit };
  /** For actions and beacons, at half an originator's rate, which leaves the rest to its own requests. */
  readonly pacer?: Pacer;
}

/** A neighbour could make originators up, so they share this many times the rate of one. */
const NEIGHBOUR_SHARE = 10;

/** Refuses the combinations that would leave a CSE more open than its operator thinks. */
export function checkSecuritySettings(settings: CseSettings): void {
  const secured = settings.credentials !== undefined;
  checkExposure(settings, secured, '--credentials FILE');
  if (secured && settings.allowAll)
    throw new StartupError('--allow-all gives everyone every right, which defeats --credentials; drop one of them');
  if (secured && settings.insecure)
    throw new StartupError('--insecure is for running without --credentials; drop one of them');
  if (!secured && !settings.insecure && settings.cors.includes('*'))
    throw new StartupError(
      '--cors * lets any web site act as anyone; name the origin, or add --credentials or --insecure',
    );
}

export function setUpSecurity(settings: CseSettings, identity: CseIdentity, clock: Clock, log: Logger): Security {
  const secrets = loadSecrets(settings);
  for (const url of settings.registrar) checkProxy(settings.proxy, url, log);
  const rate = settings.maxRate ?? (settings.credentials ? DEFAULT_MAX_RATE : 0);
  const countStranger = limitStrangers(rate, clock);
  const credentials = settings.credentials
    ? new Credentials(settings.credentials, identity, log, countStranger)
    : undefined;
  if (!isLoopback(settings.host)) {
    if (!credentials) log.warn('--insecure: whoever reaches this port can act as any originator');
    else if (!secrets.cert) log.warn('tokens arrive unencrypted; add --tls-cert and --tls-key, or a TLS proxy');
  }
  if (secrets.token && settings.registrar.some(isInTheClear))
    log.warn('the token goes to the registrar unencrypted; use an https URL');
  return {
    credentials,
    countStranger,
    pacer: rate > 0 ? new Pacer(rate / 2, clock) : undefined,
    secrets,
    registrarSignature: secrets.token && settings.registrar.length > 0 ? new SignatureCheck(secrets.token) : undefined,
    targets: new TargetGuard({
      allow: settings.allowTarget,
      deny: settings.denyTarget,
      publicOnly: credentials !== undefined && settings.registrar.length === 0,
    }),
    rates:
      rate > 0
        ? { originator: new RateLimit(rate, clock), neighbour: new RateLimit(rate * NEIGHBOUR_SHARE, clock) }
        : undefined,
  };
}

/**
 * Whom an outgoing request reaches, which decides what goes with it.
 * - `registrar`: a URL that the operator gave. It gets the token and the certificate, and is not guarded.
 * - `registree`: the `poa` of a registered entity. It gets a signature for itself alone, and the certificate.
 * - `stranger`: any other URL. It gets no proof at all.
 */
export function audienceOf(
  cse: Cse,
  url: string,
  { peer, direct }: SendOptions,
): 'registrar' | 'registree' | 'stranger' {
  if (!direct && (peer ?? cse.registrarId) === cse.registrarId && cse.settings.registrar.includes(url))
    return 'registrar';
  return peer === undefined ? 'stranger' : 'registree';
}
