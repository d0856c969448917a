/** The settings with which any process proves who it is and listens safely. */
import { type Setting, setting } from '../settings/setting.js';

/** What a client needs to prove who it is and to verify a server. */
export interface ConnectionSettings {
  /** This process's token. It has no flag, because other users of a machine can read a command line. */
  readonly token: string | undefined;
  readonly tokenFile: string | undefined;
  readonly tlsCert: string | undefined;
  readonly tlsKey: string | undefined;
  readonly tlsCa: string | undefined;
}

export interface ServerSettings {
  readonly insecure: boolean;
  readonly allowHost: readonly string[];
  readonly allowFrame: readonly string[];
  /** In milliseconds. */
  readonly maxSendTime: number;
}

type Definitions<T> = { readonly [K in keyof T]: Setting<T[K]> };

/** RFC 6750 2.1 */
export function isToken(text: string): boolean {
  return /^[\w.~+/-]+=*$/.test(text);
}

const token: Setting<string | undefined> = {
  description: "This process's token",
  placeholder: 'TOKEN',
  fallback: undefined,
  secret: true,
  parse(value) {
    if (typeof value === 'string' && isToken(value.trim())) return value.trim();
    throw new Error('must be a token as "onem2m token add" prints it');
  },
};

/** A web origin, kept as a browser spells it. */
export function originSetting(description: string, { wildcard = false } = {}): Setting<string | undefined> {
  const given = setting.text('ORIGIN', description, undefined, {
    test: (text) => (wildcard && text === '*') || (/^https?:\/\/[\w.:[\]-]+\/?$/i.test(text) && URL.canParse(text)),
    expected: 'an origin without a path, such as http://localhost:5173',
  });
  return {
    ...given,
    parse(value) {
      const text = given.parse(value) ?? '';
      return text === '*' ? text : new URL(text).origin;
    },
  };
}

export const connectionSettings: Definitions<ConnectionSettings> = {
  token,
  tokenFile: setting.text('FILE', 'A file with the token for the CSE to register with; or set ONEM2M_TOKEN'),
  tlsCert: setting.text('FILE', "This process's certificate, in PEM: it serves TLS, and shows it as a client"),
  tlsKey: setting.text('FILE', 'The private key of --tls-cert, in PEM'),
  tlsCa: setting.text('FILE', 'A CA to trust, in PEM: for servers beside the public CAs, for clients alone'),
};

export const proxySetting = setting.text(
  'URL',
  'An HTTP proxy on the way to --cse or --registrar; ONEM2M_PROXY keeps a login off the command line',
  undefined,
  {
    test: (text) => /^https?:\/\/[^\s/?#]+\/?$/i.test(text) && URL.canParse(text),
    expected: 'a URL such as http://proxy.example:3128, with any login percent-encoded',
  },
);

/** Longer than the 60 s for which load balancers commonly reuse a connection, so that they are the ones to close it. */
export const DEFAULT_MAX_IDLE_TIME = 75_000;

export const maxIdleTimeSetting = setting.integer(
  'How long an HTTP connection stays open between requests',
  DEFAULT_MAX_IDLE_TIME,
  { min: 1000, max: 86_400_000, placeholder: 'MS' },
);

export const serverSettings: Definitions<ServerSettings> = {
  insecure: setting.toggle('Listen beyond loopback, and believe whoever connects without a credential'),
  allowHost: setting.many(
    setting.text('NAME', 'A further host name or address under which browsers reach this process', undefined, {
      test: (text) => /^[\w.:[\]-]+$/.test(text),
      expected: 'a host name such as gateway.example',
    }),
  ),
  allowFrame: setting.many(originSetting("An origin whose pages may show this process's pages in a frame")),
  maxSendTime: setting.integer('How long a client may take to send one request', 30_000, {
    min: 100,
    max: 3_600_000,
    placeholder: 'MS',
  }),
};
