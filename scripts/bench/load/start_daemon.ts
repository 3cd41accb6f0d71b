import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort, Peer, tempFolder } from "../../../tests/interop/support/peer.ts";
import { Fleet, LOOPBACK } from "./fleet.ts";
import { PATIENCE_MS } from "./load_client.ts";

export interface Program {
  /** The configuration file's path is appended. */
  readonly command: readonly [string, ...string[]];
  /** The settings that every run has. */
  configure(port: number): string;
}

export interface Daemon extends AsyncDisposable {
  readonly process: Peer;
  readonly port: number;
  /** Its working directory. */
  readonly folder: string;
  /** From the start of the process until a client had its first answer. */
  readonly startMs: number;
  /** Once its process has ended, starts another on the same files and ports. */
  startAgain(): Promise<void>;
}

/** denircd or ngIRCd, on loopback, with no look-ups, no throttling and no limit by address. */
export function ngircdLike(path: string): Program {
  return {
    command: [path, "--nodaemon", "--config"],
    configure: (port) =>
      [
        `[Global]\nName = irc.test\nInfo = Load\nListen = ${LOOPBACK}\nPorts = ${port}`,
        "MotdPhrase = Hello",
        "[Limits]\nMaxConnectionsIP = 0\nMaxPenaltyTime = 0\nPingTimeout = 600\nPongTimeout = 120",
        "[Options]\nDNS = no\nIdent = no\nPAM = no\nIncludeDir =",
      ].join("\n"),
  };
}

/** `settings` follow the program's own, and so override them. */
export async function startDaemon(program: Program, settings = ""): Promise<Daemon> {
  await using stack = new AsyncDisposableStack();
  const port = freePort();
  const files = { "load.conf": `${program.configure(port)}\n${settings}\n` };
  const folder = stack.use(await tempFolder(files)).path;
  const [path, ...args] = program.command;
  const launch = () => new Peer(path, [...args, join(folder, "load.conf")], { cwd: folder });
  const start = performance.now();
  let process = stack.use(launch());
  await firstAnswer(process, port);
  const startMs = performance.now() - start;
  const owned = stack.move();
  return {
    get process() {
      return process;
    },
    port,
    folder,
    startMs,
    startAgain: () => firstAnswer(process = owned.use(launch()), port),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** The kernel accepts as soon as a port is bound, so only an answer shows that the daemon does. */
async function firstAnswer(process: Peer, port: number): Promise<void> {
  using fleet = new Fleet();
  let running = true;
  void process.exited.then(() => running = false);
  for (const deadline = Date.now() + PATIENCE_MS; running && Date.now() < deadline;) {
    const client = await fleet.connect({ port }, "first").catch(() => sleep(1));
    if (client) return void await client.ask("PING :here", /./);
  }
  throw new Error(`${process.program} did not start:\n${process.output}`);
}
