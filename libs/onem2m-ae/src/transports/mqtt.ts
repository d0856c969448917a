import { ANY_CSE, brokerOf, levelsOf, prefixOf, topicNameOf } from '#core';
import { BrokerClient, type SendOptions, type ServeTopic, unreachable } from '#runtime';
import { answering, limitsOf } from './receiving.js';
import type { Transport, TransportOptions } from './transport.js';

/** `mqtt://broker/CSE-ID`, with any prefix of the topics before the ID. Without an ID, the broker's only CSE is meant. */
export function mqttTransport(options: TransportOptions): Transport {
  const { originator, secrets, isVisitor } = options;
  const url = new URL(options.url);
  const named = levelsOf(url).at(-1);
  const prefix = prefixOf(url, named);
  let cse = named === ANY_CSE ? undefined : named;
  let asking: Promise<string> | undefined;

  const answer = answering('mqtt', options);
  const serve: ServeTopic = async (received, topic) => {
    // What the CSE owes may come before its name does.
    const own = cse ?? (await asking?.catch(() => undefined));
    return topic.originator === own ? answer(received) : undefined;
  };
  const client = new BrokerClient({
    url,
    prefix,
    name: topicNameOf(originator),
    kind: 'A',
    registrar: cse,
    log: options.log,
    limits: limitsOf(options),
    serve: isVisitor ? undefined : serve,
    needsProof: secrets?.token !== undefined,
    secrets,
  });

  /** A CSE may put the stem of the AE-ID in a topic (TS-0010 7.4), or its SP-relative form (6.4.2). */
  function settleOn(name: string): string {
    if (originator.startsWith('C')) client.answerTo(`${name}:${topicNameOf(originator)}`);
    return name;
  }
  if (cse !== undefined) settleOn(cse);

  async function findCse(sendOptions: SendOptions): Promise<string> {
    const names = await client.session.rollCall(sendOptions);
    const [only, ...others] = names;
    if (only !== undefined && others.length === 0) return settleOn(only);
    const found = only === undefined ? 'no CSE there gave its name' : `${names.join(' and ')} are on that broker`;
    throw unreachable(
      `a CSE at ${client.where}`,
      `${found}; end the URL with the CSE-ID, as in ${client.where}/${only ?? 'in-cse'}`,
    );
  }

  return {
    async send(_url, request, sendOptions) {
      cse ??= await (asking ??= findCse(sendOptions).finally(() => (asking = undefined)));
      return client.session.send(cse, request, sendOptions);
    },
    reach: () => Promise.resolve([brokerOf(url) + (prefix && `/${prefix}`)]),
    close: () => client.close(),
  };
}
