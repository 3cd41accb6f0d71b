import type { ByteString } from "../protocol/bytes.ts";

interface CommandUsage {
  local: number;
  remote: number;
  /** Of the lines that carried the command. */
  bytes: number;
}

export const DROP_REASONS = [
  "connection_limit",
  "address_limit",
  "handshake",
  "password",
  "banned",
  "refused",
  "killed",
  "registration_timeout",
  "ping_timeout",
  "send_queue",
  "long_line",
  "socket_error",
] as const;

export type DropReason = typeof DROP_REASONS[number];

/** What the means of moderation refuse. */
export const REFUSAL_KINDS = [
  "connection_rate",
  "login_required",
  "dnsbl",
  "filter",
  "lockdown_account",
  "lockdown_speech",
  "lockdown_guest",
  "caller_id",
  "join_throttle",
  "slow_mode",
] as const;

/** One of `REFUSAL_KINDS`. */
export type RefusalKind = typeof REFUSAL_KINDS[number];

/** How often each known command was used, and what was dropped or refused: for STATS and metrics. */
export class Usage {
  readonly byCommand = new Map<ByteString, CommandUsage>();
  readonly drops = new Map<DropReason, number>();
  readonly refusals = new Map<RefusalKind, number>();

  countRefusal(kind: RefusalKind): void {
    this.refusals.set(kind, (this.refusals.get(kind) ?? 0) + 1);
  }

  countDrop(reason: DropReason): void {
    this.drops.set(reason, (this.drops.get(reason) ?? 0) + 1);
  }

  count(command: ByteString, from: "local" | "remote", bytes: number): void {
    let usage = this.byCommand.get(command);
    if (!usage) this.byCommand.set(command, usage = { local: 0, remote: 0, bytes: 0 });
    usage[from]++;
    usage.bytes += bytes;
  }
}
