import { join } from "node:path";
import { configText, freePort } from "../../support/config_text.ts";
import { executable } from "./executable.ts";
import { Peer, requirePeer, tempFolder } from "./peer.ts";
import { releasedCommand } from "./released.ts";

/** What a configuration text may refer to. The daemon listens on `port` in any case. */
export interface Place {
  port: number;
  /** A second free port, for TLS. */
  tlsPort: number;
  /** Holds ngircd.conf and the given files. */
  folder: string;
}

export type Configuration = string | ((place: Place) => string);

export interface Daemon extends Place, AsyncDisposable {
  process: Peer;
}

async function startDaemon(
  [program, ...args]: readonly string[],
  configuration: Configuration,
  files: Record<string, string>,
): Promise<Daemon> {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(await tempFolder(files)).path;
  const place = { port: freePort(), tlsPort: freePort(), folder };
  const path = join(folder, "ngircd.conf");
  const text = typeof configuration === "string" ? configuration : configuration(place);
  // Otherwise ngIRCd 26 reads the machine's own ngircd.conf.d.
  await Deno.writeTextFile(path, configText(place.port, `[Options]\nIncludeDir =\n${text}`));
  const process = stack.use(
    new Peer(program!, [...args, "--nodaemon", "--config", path], { cwd: folder }),
  );
  // A trial connection would show in the statistics, so the log tells when it is ready.
  await process.logged(new RegExp(`listening on .*\\b${place.port}\\b`, "i"));
  const owned = stack.move();
  return { ...place, process, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

/** Starts the installed ngIRCd with the tests' usual settings, which its text may override. */
export function startNgircd(configuration: Configuration = "", files = {}): Promise<Daemon> {
  return startDaemon([requirePeer("ngircd")], configuration, files);
}

/** Starts the compiled denircd in the same way. */
export async function startDenircd(configuration: Configuration = "", files = {}): Promise<Daemon> {
  return startDaemon([await executable()], configuration, files);
}

/** Starts the released denircd in the same way. */
export async function startReleased(
  configuration: Configuration = "",
  files = {},
): Promise<Daemon> {
  return startDaemon(await releasedCommand(), configuration, files);
}
