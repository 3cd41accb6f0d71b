import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Version } from "./version.ts";

/** A K-line holds on this server, a G-line on the whole network. */
export type BanScope = "K" | "G";

export interface ServerBan {
  readonly scope: BanScope;
  readonly mask: ByteString;
  readonly reason: ByteString;
  /** Milliseconds since 1970; undefined for a permanent ban. */
  readonly expires: number | undefined;
  /** Of a G-line. One that is set without a version gets one. */
  readonly version?: Version | undefined;
}

export function banKey(scope: BanScope, mask: ByteString): string {
  return scope + foldCase(mask);
}

export function hasExpired(ban: ServerBan, now: number): boolean {
  return ban.expires !== undefined && ban.expires <= now;
}
