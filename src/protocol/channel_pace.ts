// The parameters of the channel modes that limit how fast users join (`j`) and speak (`W`).

import type { ByteString } from "./bytes.ts";
import { CHANNEL_MODE } from "./modes.ts";

/** The highest numbers that the two modes take. */
export const MAX_PACE = { joins: 1000, seconds: 3600 } as const;

/** The value of mode `j`: at most `joins` in any span of `seconds`. */
export interface JoinRate {
  readonly joins: number;
  readonly seconds: number;
}

/** Reads `joins:seconds`. Undefined for anything else, and for a number out of range. */
export function parseJoinRate(param: ByteString): JoinRate | undefined {
  const [count = "", span = "", surplus] = param.split(":");
  const [joins, seconds] = [numberUpTo(MAX_PACE.joins, count), numberUpTo(MAX_PACE.seconds, span)];
  return joins && seconds && surplus === undefined ? { joins, seconds } : undefined;
}

/** Reads the seconds of mode `W`. Undefined for anything else, and for a number out of range. */
export function parseSlowSeconds(param: ByteString): number | undefined {
  return numberUpTo(MAX_PACE.seconds, param);
}

/** What `j` or `W` needs in place of a parameter that it can't use. Undefined if all is well. */
export function paceParamFault(mode: string, param: ByteString): string | undefined {
  if (mode === CHANNEL_MODE.joinThrottle && !parseJoinRate(param)) {
    return `needs joins:seconds, from 1:1 to ${MAX_PACE.joins}:${MAX_PACE.seconds}`;
  }
  if (mode === CHANNEL_MODE.slow && !parseSlowSeconds(param)) {
    return `needs seconds, from 1 to ${MAX_PACE.seconds}`;
  }
  return undefined;
}

function numberUpTo(most: number, text: ByteString): number | undefined {
  return /^[1-9]\d*$/.test(text) && Number(text) <= most ? Number(text) : undefined;
}
