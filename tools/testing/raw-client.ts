export interface RawAnswer {
  status: number;
  rsc: number;
  body: any;
}

export interface RawOptions {
  method?: string;
  ty?: number | string;
  /** The media type of `body`, which is sent as it is when it is text. */
  type?: string;
  body?: string | object;
  headers?: Record<string, string>;
}

let requests = 0;

/** Plain HTTP to a CSE as one originator: Release 3, or with `release` null a request of the guide's era. */
export function rawClient(cse: { url: string }, origin: string, release: string | null = '3') {
  return async (path: string, { method, ty, type = 'application/json', body, headers }: RawOptions = {}) => {
    const response = await fetch(cse.url + path, {
      method: method ?? (body === undefined ? 'GET' : 'POST'),
      headers: {
        'X-M2M-Origin': origin,
        'X-M2M-RI': `raw-${++requests}`,
        ...(release && { 'X-M2M-RVI': release }),
        Accept: 'application/json',
        ...(body !== undefined && { 'Content-Type': ty === undefined ? type : `${type};ty=${ty}` }),
        ...headers,
      },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    const rsc = Number(response.headers.get('x-m2m-rsc'));
    return { status: response.status, rsc, body: isJson ? JSON.parse(text) : text } as RawAnswer;
  };
}

export type RawClient = ReturnType<typeof rawClient>;

/** Registers an application that no policy of the home names. */
export async function registerAe(cse: { url: string }, cseName: string, name: string): Promise<RawClient> {
  const client = rawClient(cse, `C${name}`);
  const ae = { rn: name, api: 'Ncom.example.test', rr: false, srv: ['3'] };
  const answer = await client(`/${cseName}`, { ty: 2, body: { 'm2m:ae': ae } });
  if (answer.rsc !== 2001) throw new Error(`${name} could not register: ${JSON.stringify(answer)}`);
  return client;
}
