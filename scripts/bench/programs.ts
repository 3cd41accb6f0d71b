import { join } from "node:path";
import { requirePeer } from "../../tests/interop/support/peer.ts";
import { V8_FLAGS } from "../compile.ts";
import { LOOPBACK } from "./load/fleet.ts";
import { ngircdLike, type Program } from "./load/start_daemon.ts";

export const PEERS = ["ngircd", "inspircd", "floor"] as const;
export type ProgramName = "denircd" | typeof PEERS[number];
export type Programs = ReadonlyMap<ProgramName, Program>;

function inspircd(path: string): Program {
  return {
    command: [path, "--nofork", "--nopid", "--nolog", "--runasroot", "--config"],
    configure: (port) => `
      <server name="irc.test" description="Load" network="Load">
      <bind type="clients" address="${LOOPBACK}" port="${port}">
      <performance clonesonconnect="no" softlimit="65536" somaxconn="1024">
      <connect allow="*" limit="65536" localmax="65536" globalmax="65536"
        useident="no" resolvehostnames="no" pingfreq="600" timeout="120"
        fakelag="no" commandrate="1000000000" threshold="1000000000"
        recvq="1M" softsendq="1M" hardsendq="8M">`,
  };
}

function floor(): Program {
  const script = join(import.meta.dirname!, "floor.ts");
  const flags = ["--no-config", "--allow-all", `--v8-flags=${V8_FLAGS.join(",")}`];
  return { ...ngircdLike(script), command: [Deno.execPath(), "run", ...flags, script] };
}

/** denircd, and those of the peers that are installed. `tell` hears of the others. */
export function findPrograms(
  executable: string,
  peers: readonly typeof PEERS[number][],
  tell: (message: string) => void,
): Programs {
  const programs = new Map<ProgramName, Program>([["denircd", ngircdLike(executable)]]);
  for (const name of peers) {
    try {
      if (name === "floor") programs.set(name, floor());
      else programs.set(name, (name === "ngircd" ? ngircdLike : inspircd)(requirePeer(name)));
    } catch {
      tell(`${name} is not installed, and is left out.`);
    }
  }
  return programs;
}
