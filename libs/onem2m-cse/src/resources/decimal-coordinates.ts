import { badRequest, isRecord } from '#core';
import type { TreeListener } from '../tree/listeners.js';

const WHOLE_NUMBER = /[[,]\s*-?\d+\s*[\],]/;

/** `--decimal-coordinates`. ACME takes 1.0 and refuses 1, so a client that is to work there must not send the latter. */
export const decimalCoordinatesListener: TreeListener = {
  onOperation({ cse, request }) {
    if (!cse.settings.decimalCoordinates) return undefined;
    const [body] = Object.values(request.pc ?? {});
    const crd = isRecord(body) && isRecord(body.loc) ? body.loc.crd : undefined;
    if (typeof crd !== 'string' || !WHOLE_NUMBER.test(crd)) return undefined;
    throw badRequest('each number in loc.crd needs a decimal point (--decimal-coordinates); write 1 as 1.0');
  },
};
