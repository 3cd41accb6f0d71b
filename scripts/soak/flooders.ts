import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { closeQuietly, writeAll } from "../../src/net/stream.ts";
import { dial, type Door } from "../bench/load/fleet.ts";
import { type Flood, FLOODS } from "./floods.ts";

const RECONNECT_MS = 500;

/** Clients who misbehave. The daemon may do with them as it likes; those it drops come back. */
export class Flooders {
  connections = 0;
  readonly #sink = new Uint8Array(64 * 1024);

  constructor(
    private readonly doors: readonly Door[],
    private readonly channels: readonly string[],
  ) {}

  /** Keeps `ofEachKind` of every flood going while `work` lasts. */
  async during(ofEachKind: number, work: () => Promise<void>): Promise<void> {
    const open = new Set<Deno.Conn>();
    let active = true;
    const persist = async (flood: Flood): Promise<void> => {
      for (; active; await sleep(RECONNECT_MS)) {
        const serial = this.connections++;
        const conn = await dial(this.doors[serial % this.doors.length]!);
        open.add(conn);
        if (active) await this.#play(flood, conn, serial);
        // Without reading, it can't learn that it was dropped.
        if (!flood.reads) return;
        open.delete(conn);
        closeQuietly(conn);
      }
    };
    const running = Object.values(FLOODS).flatMap((flood) =>
      Array.from({ length: ofEachKind }, () => persist(flood))
    );
    try {
      await Promise.all([...running, work().finally(stop)]);
    } finally {
      stop();
      await Promise.allSettled(running);
      open.forEach(closeQuietly);
    }

    function stop(): void {
      active = false;
      open.forEach(closeQuietly);
    }
  }

  async #play(flood: Flood, conn: Deno.Conn, serial: number): Promise<void> {
    const channel = this.channels[serial % this.channels.length]!;
    const script = flood.script(`f${serial.toString(36)}`, channel, serial);
    await Promise.allSettled([
      writeAll(conn, Buffer.from(script, "latin1")),
      flood.reads && this.#discard(conn),
    ]);
  }

  async #discard(conn: Deno.Conn): Promise<void> {
    while (await conn.read(this.#sink));
  }
}
