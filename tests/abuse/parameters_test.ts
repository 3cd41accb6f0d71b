import assert from "node:assert/strict";
import { COMMANDS } from "../../src/daemon/features.ts";
import { LINK_COMMANDS } from "../../src/link/table.ts";
import {
  assertSound,
  HARMLESS_COMMANDS,
  linkFirstPeer,
  play,
  REQUEST_ALL,
  startStage,
} from "./stage.ts";
import { AWKWARD } from "./words.ts";

const MOST_PARAMS = 15;

/** One command with each number of parameters, then with each awkward word in each early place. */
function linesOf(command) {
  const counted = ["bo", "#c", "1"].flatMap((word) =>
    Array.from({ length: MOST_PARAMS + 1 }, (_, count) => command + ` ${word}`.repeat(count))
  );
  const awkward = [...AWKWARD, ":"].flatMap((word) =>
    [word, `${word} bo`, `#c ${word}`, `bo ${word}`, `#c +b ${word}`]
      .map((params) => `${command} ${params}`)
  );
  return [...counted, ...awkward];
}

/** Runs every line, on a new connection wherever the server has hung up. */
async function playAll(server, enter, lines) {
  await using client = await enter();
  const survived = await play(client, ...lines);
  assertSound(server);
  if (survived || lines.length === 1) return;
  const half = Math.ceil(lines.length / 2);
  await playAll(server, enter, lines.slice(0, half));
  await playAll(server, enter, lines.slice(half));
}

let users = 0;
async function member(server, ...lines) {
  const client = await server.connect();
  const login = [...REQUEST_ALL, "CAP END", `NICK u${users++}`];
  await play(client, ...login, "USER u 0 * :U", ...lines, "JOIN #c");
  return client;
}

/** A link that has been closed from this side must be gone before the next can come. */
async function peer(server) {
  for (const id of server.daemon.links.established.keys()) server.daemon.links.split(id, "Again");
  return await linkFirstPeer(server);
}

const ALL_COMMANDS = [...COMMANDS.keys()].filter((name) => name !== "CONNECT");
const FROM_LINKS = [...new Set([...LINK_COMMANDS.keys(), ...ALL_COMMANDS, "001", "433"])];

const SENDERS = {
  "before registration": [(server) => server.connect(), ALL_COMMANDS],
  "from a user": [member, ALL_COMMANDS],
  "from an operator": [(server) => member(server, "OPER root secret"), HARMLESS_COMMANDS],
  "from a server": [peer, FROM_LINKS],
  "from a server's user": [peer, FROM_LINKS.map((name) => `:far ${name}`)],
  "from a server's operator": [peer, FROM_LINKS.map((name) => `:deep ${name}`)],
};

for (const [who, [enter, commands]] of Object.entries(SENDERS)) {
  Deno.test(`every command takes any parameters ${who}`, async () => {
    await using server = await startStage();
    for (const command of commands) {
      await using bo = await server.connect();
      await play(bo, "NICK bo", "USER bo 0 * :Bo", "JOIN #c");
      await playAll(server, () => enter(server), linesOf(command));
      await play(bo, "QUIT");
      for (const { scope, mask } of server.daemon.live.network().bans.values()) {
        server.daemon.live.commit({ kind: "unban", by: 1, scope, mask });
      }
    }
    await (await server.user("last")).getsNothing();
  });
}

Deno.test("CONNECT takes any number of parameters, from anyone", async () => {
  await using server = await startStage();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  // Whichever is taken for the host or the port, it can dial this listener alone.
  const params = ["127.0.0.1", listener.addr.port, ...Array(MOST_PARAMS - 2).fill("127.0.0.1")];
  const lines = Array.from(
    { length: MOST_PARAMS + 1 },
    (_, count) => ["CONNECT", ...params.slice(0, count)].join(" "),
  );
  for (const client of [server.connect(), server.user("al"), server.operator("op")]) {
    assert(await play(await client, ...lines));
  }
  await using link = await linkFirstPeer(server);
  for (const source of ["", ":far ", ":deep "]) {
    assert(await play(link, ...lines.map((line) => source + line)));
  }
});
