import { fileURLToPath } from "node:url";
import { Peer, tempFolder } from "../interop/support/peer.ts";
import { TestClient } from "../support/client.ts";
import { configText, freePort } from "../support/config_text.ts";

const MAIN = fileURLToPath(new URL("../../main.ts", import.meta.url));
export const FROM_SOURCE = [Deno.execPath(), "run", "-A", MAIN];

/** A folder with an ngircd.conf, and the processes and clients of one test. */
export async function stage(extra = "") {
  const owned = new AsyncDisposableStack();
  const folder = owned.use(await tempFolder()).path;
  const port = freePort();
  const configPath = `${folder}/ngircd.conf`;
  const self = {
    folder,
    port,
    configPath,
    owned,
    /** `FOLDER` in the text stands for the folder. */
    configure: (text) =>
      Deno.writeTextFile(configPath, configText(port, text.replaceAll("FOLDER", folder))),
    spawn: ([program, ...args], env = {}) =>
      owned.use(new Peer(program, args, { cwd: folder, env })),
    /** Runs a command to its end. */
    async run(command, env = {}) {
      const peer = self.spawn(command, env);
      return { code: (await peer.exited).code, output: peer.output };
    },
    /** Starts the daemon in the foreground, and waits until it serves. */
    async start(command = FROM_SOURCE, env = {}) {
      const daemon = self.spawn([...command, "-nf", "ngircd.conf"], env);
      await daemon.logged(/Ready, with/);
      return daemon;
    },
    async user(nick, to = port) {
      const conn = await Deno.connect({ hostname: "127.0.0.1", port: to });
      const client = owned.use(new TestClient(conn));
      await client.register(nick);
      return client;
    },
    /** Has an operator send DIE or RESTART, and waits for the hang-up. */
    async order(command, to = port) {
      const operator = await self.user("boss", to);
      await operator.send("OPER root secret", command);
      return await operator.isClosed();
    },
    /** Binds a Unix datagram socket, and prints each datagram as a line. */
    async datagrams(path) {
      const script = `const path = Deno.args[0].replace(/^@/, "\\0");
        const socket = Deno.listenDatagram({ transport: "unixpacket", path });
        if (path[0] === "/") Deno.chmodSync(path, 0o666);
        console.log("bound");
        for await (const [data] of socket) console.log(new TextDecoder().decode(data));`;
      const peer = self.spawn([Deno.execPath(), "eval", "--unstable-net", script, path]);
      await peer.logged(/bound/);
      return peer;
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
  await self.configure(extra);
  return self;
}
