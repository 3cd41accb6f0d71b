import { join } from "node:path";
import { executable } from "./executable.ts";
import { freePort, Peer, requirePeer, tempFolder } from "./peer.ts";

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

/** Comes first, so that a test's own text overrides it. Nothing here leaves loopback. */
function baseConfiguration({ port }: Place): string {
  return `[Global]
Name = irc.test
Info = Test server
Listen = 127.0.0.1
Ports = ${port}
MotdPhrase = Hello
[Limits]
MaxConnectionsIP = 0
MaxPenaltyTime = 0
[Options]
DNS = no
Ident = no
PAM = no
IncludeDir =
`;
}

async function startDaemon(
  program: string,
  configuration: Configuration,
  files: Record<string, string>,
): Promise<Daemon> {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(await tempFolder(files)).path;
  const place = { port: freePort(), tlsPort: freePort(), folder };
  const path = join(folder, "ngircd.conf");
  const text = typeof configuration === "string" ? configuration : configuration(place);
  await Deno.writeTextFile(path, `${baseConfiguration(place)}${text}\n`);
  const process = stack.use(new Peer(program, ["--nodaemon", "--config", path], { cwd: folder }));
  // A trial connection would show in the statistics, so the log tells when it is ready.
  await process.logged(new RegExp(`listening on .*\\b${place.port}\\b`, "i"));
  const owned = stack.move();
  return { ...place, process, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

/** Starts the installed ngIRCd as `irc.test`, without penalties or look-ups. */
export function startNgircd(configuration: Configuration = "", files = {}): Promise<Daemon> {
  return startDaemon(requirePeer("ngircd"), configuration, files);
}

/** Starts the compiled denircd in the same way. */
export async function startDenircd(configuration: Configuration = "", files = {}): Promise<Daemon> {
  return startDaemon(await executable(), configuration, files);
}
