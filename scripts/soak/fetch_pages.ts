import { Buffer } from "node:buffer";
import { writeAll } from "../../src/net/stream.ts";
import { dial, type Door, LOOPBACK } from "../bench/load/fleet.ts";
import type { Server } from "./chain.ts";

/** Asks a server for its metrics and for the web client's page. It throws unless both come. */
export async function fetchPages({ name, doors }: Server): Promise<void> {
  const wanted = [
    { door: doors.metrics, path: "/metrics", sign: "denircd_local_users" },
    { door: doors.web, path: "/", sign: "</html>" },
  ];
  for (const { door, path, sign } of wanted) {
    const answer = await get(door, path);
    if (!answer.startsWith("HTTP/1.1 200 ") || !answer.includes(sign)) {
      throw new Error(`${name} answered ${path} with: ${answer.slice(0, 200)}`);
    }
  }
}

/** Not by `fetch`, which a proxy in the environment would lead away from loopback. */
async function get(door: Door, path: string): Promise<string> {
  const conn = await dial(door);
  const request = `GET ${path} HTTP/1.1\r\nHost: ${LOOPBACK}:${door.port}\r\n\r\n`;
  await writeAll(conn, Buffer.from(request));
  return await new Response(conn.readable).text();
}
