import type { ByteString } from "../protocol/bytes.ts";

export interface CommandUsage {
  local: number;
  remote: number;
  /** Of the lines that carried the command. */
  bytes: number;
}

/** How often each known command was used, for `STATS m`. */
export class Usage {
  readonly byCommand = new Map<ByteString, CommandUsage>();

  count(command: ByteString, from: "local" | "remote", bytes: number): void {
    let usage = this.byCommand.get(command);
    if (!usage) this.byCommand.set(command, usage = { local: 0, remote: 0, bytes: 0 });
    usage[from]++;
    usage.bytes += bytes;
  }
}
