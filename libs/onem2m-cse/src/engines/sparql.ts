/** RDF and SPARQL, by Oxigraph. Its WebAssembly build has no HTTP client, so SERVICE, LOAD and remote contexts fail. */
import { defaultGraph, Store } from 'oxigraph';
import { messageOf, OneM2MError, Status } from '#core';
import type { Job, RdfDocument } from './jobs.js';

/** Drops a byte-order mark, and refuses another encoding. */
const UTF8 = new TextDecoder('utf-8', { fatal: true });

function attempt<T>(status: number, what: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    // A trap, such as memory running out, is no fault of syntax.
    if (error instanceof Error && !['Error', 'URIError', 'TypeError'].includes(error.name)) throw error;
    throw new OneM2MError(status, `${what}: ${messageOf(error).slice(0, 300)}`);
  }
}

function withGraph<T>(documents: readonly RdfDocument[], work: (store: Store) => T): T {
  const store = new Store() as Store & { free(): void };
  try {
    for (const { mediaType, base64 } of documents) {
      const decode = (): string => UTF8.decode(Buffer.from(base64, 'base64'));
      const text = attempt(Status.badRequest, 'dsp must hold UTF-8', decode);
      attempt(Status.badRequest, `dsp is not ${mediaType}`, () => store.load(text, { format: mediaType }));
    }
    return work(store);
  } finally {
    store.free();
  }
}

function ask(store: Store, query: string, format: string): string {
  const run = (): string => store.query(query, { results_format: format }) as string;
  return attempt(Status.invalidSparqlQuery, 'smf is not a SPARQL query that can be run here', run);
}

function findsSomething(store: Store, query: string): boolean {
  const found = JSON.parse(ask(store, query, 'json')) as unknown[] | { boolean?: boolean; results?: { bindings: [] } };
  return Array.isArray(found) ? found.length > 0 : (found.boolean ?? (found.results?.bindings.length ?? 0) > 0);
}

export function runSparql(job: Exclude<Job, { kind: 'relate' }>): number[] | string {
  switch (job.kind) {
    case 'match': {
      // A wrong query is one even where there is nothing to ask.
      withGraph([], (store) => job.queries.map((query) => findsSomething(store, query)));
      const matches = (store: Store): boolean => job.queries.some((query) => findsSomething(store, query));
      return job.graphs.flatMap((graph, index) => (withGraph(graph, matches) ? [index] : []));
    }
    case 'query': {
      const text = withGraph(job.graph, (store) => ask(store, job.query, job.xml ? 'xml' : 'json'));
      if (job.xml || !text.startsWith('{')) return text;
      // JSON gives the order of members no meaning, but ACME's clients tell the format by its beginning.
      const { head, ...rest } = JSON.parse(text) as { head: unknown };
      return JSON.stringify({ ...rest, head });
    }
    case 'edit':
      return withGraph([job.document], (store) => {
        const { update, document } = job;
        if (update === undefined) return document.base64;
        try {
          attempt(Status.sparqlUpdateError, 'soe failed', () => store.update(update));
        } catch (error) {
          const isSyntax = error instanceof OneM2MError && /error at \d+:\d+/.test(error.message);
          throw isSyntax ? new OneM2MError(Status.invalidSparqlQuery, error.message) : error;
        }
        return Buffer.from(store.dump({ format: document.mediaType, from_graph_name: defaultGraph() })).toString(
          'base64',
        );
      });
  }
}
