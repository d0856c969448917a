/** Bounds the content that a group's members may add to its response. */
import { isSuccess, type ResponsePrimitive, Status } from '#core';
import { RESULT_BYTES, weightOf } from '../tree/weight.js';

const LEFT_OUT = `left out, since the group's response already holds ${RESULT_BYTES / 2 ** 20} MiB; ask this member itself`;

/** Returns a function that passes each member's response, without its content once the group's is full. */
export function responseBudget(): (response: ResponsePrimitive) => ResponsePrimitive {
  let left = RESULT_BYTES;
  return (response) => {
    const { rsc, pc } = response;
    if (!pc || !isSuccess(rsc)) return response;
    if (left > 0) {
      left -= weightOf(pc);
      return response;
    }
    // A write has happened all the same, and keeps its status.
    return { ...response, rsc: rsc === Status.ok ? Status.notAcceptable : rsc, pc: { 'm2m:dbg': LEFT_OUT } };
  };
}
