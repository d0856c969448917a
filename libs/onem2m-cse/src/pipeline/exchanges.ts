/** Shows the CSE's traffic to its observers. With none, a request pays for one size check. */
import { errorResponse, type ResponsePrimitive } from '#core';
import type { Cse, Exchange } from '../cse.js';

type Unanswered<E = Exchange> = E extends Exchange ? Omit<E, 'response' | 'started' | 'durationMs'> : never;

export async function observed(
  cse: Cse,
  subject: Unanswered,
  run: () => Promise<ResponsePrimitive>,
): Promise<ResponsePrimitive> {
  const start = performance.now();
  const report = (response: ResponsePrimitive): void => {
    const exchange = {
      ...subject,
      response,
      started: performance.timeOrigin + start,
      durationMs: performance.now() - start,
    };
    for (const observer of cse.observers) observer(exchange);
  };
  try {
    const response = await run();
    report(response);
    return response;
  } catch (error) {
    report(errorResponse(error, subject.request.rqi));
    throw error;
  }
}

/** At level debug, one log line for each exchange. */
export function logExchanges({ log, observers }: Cse): void {
  if (!log.isLevelEnabled('debug')) return;
  observers.add((exchange) => {
    const { request, response, started } = exchange;
    const { op, to, fr, ty } = request;
    const summary = { op, to, fr, rqi: request.rqi ?? response.rqi, ty, rsc: response.rsc, started };
    if (exchange.direction === 'in') {
      const { binding, format } = exchange.arrival;
      log.debug({ ...summary, binding, format, request, response }, 'request');
    } else {
      const { url, options } = exchange;
      log.debug({ ...summary, binding: url.split(':')[0], format: options.format, url, request, response }, 'sent');
    }
  });
}
