import type { ByteString } from "../protocol/bytes.ts";

export interface CommandUsage {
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

/** How often each known command was used, and why clients were dropped: for STATS and metrics. */
export class Usage {
  readonly byCommand = new Map<ByteString, CommandUsage>();
  readonly drops = new Map<DropReason, number>();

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
