// Handshakes of TLS, PROXY and WebSocket, and a lack of descriptors, are in tests/net/.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_UNENDED_BYTES } from "../../src/net/lines/line_reader.ts";
import { toOctets } from "../../src/protocol/bytes.ts";
import { addAccount } from "../accounts/support.ts";
import { identifiesAs, mockIdentServer } from "../host/mock_ident_server.ts";
import { mockNameServer } from "../host/mock_name_server.ts";
import { startHub } from "../link/network.ts";
import { connectPeer, PASSWORD } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { assertDeserted, startStage } from "./stage.ts";
import { numbered } from "./support.ts";

const LOGIN = ["NICK al", "USER al 0 * :Al"];
const PLAIN = ["AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa("\0al\0sesame")}`];

const ENTRANCES = {
  "a login by PASS": ["PASS al:sesame", ...LOGIN, "JOIN #c", "CHATHISTORY LATEST #c * 9"],
  "SASL": ["CAP LS 302", "CAP REQ :sasl draft/read-marker", ...LOGIN, ...PLAIN, "CAP END"],
  "REGISTER": ["CAP LS", "NICK new", "REGISTER * * sesame", "USER new 0 * :New", "CAP END"],
  "WEBIRC": ["WEBIRC gate user host 127.0.0.2", "NICK web", "USER web 0 * :Web"],
  "a link's handshake": [
    ...[`PASS ${PASSWORD} 0210-IRC+ scripted|1:CHL P`, "CAPAB :TAGS", "SERVER one.test 1 :One"],
    ...[":one.test 376 * :End", "NICK far 1 far far.example 1 + :Far", "NJOIN #c :far"],
  ],
};

/** Sends each start of the lines, cut in and after each of them, and hangs up at once. */
async function hangUpAtEachStep(server, lines) {
  for (const [index, line] of lines.entries()) {
    for (const last of [line.slice(0, -2), `${line}\r\n`]) {
      const { accepted } = server.daemon.sessions;
      const client = await server.connect();
      await client.write([...lines.slice(0, index), last].join("\r\n"));
      await client.close();
      await eventually(() => assert(server.daemon.sessions.accepted > accepted));
      await assertDeserted(server);
    }
  }
}

for (const [name, lines] of Object.entries(ENTRANCES)) {
  Deno.test(`a hang-up at any step of ${name} leaves nothing behind`, async () => {
    await using server = await startStage();
    await addAccount(server, "al");
    await hangUpAtEachStep(server, lines);
    await server.user("al", { password: "al:sesame" });
  });
}

Deno.test("a hang-up at any step of the lookups leaves nothing behind", async () => {
  await using identd = await mockIdentServer((ports, socket) =>
    setTimeout(() => identifiesAs("real")(ports, socket), 30)
  );
  await using dns = await mockNameServer({});
  await using server = await startServer(
    "[Options]\nDNS = yes\nIdent = yes\nNoticeBeforeRegistration = yes",
    { identPort: identd.port, nameServer: dns.address },
  );
  await hangUpAtEachStep(server, LOGIN);
  await server.user("al");
});

Deno.test("a user who comes and goes through a gateway never uses up its count", async () => {
  await using server = await startServer(
    "[Limits]\nMaxConnectionsIP = 2\n[Options]\nWebircPassword = gate",
  );
  const staying = await server.user("staying");
  for (let visit = 0; visit < 30; visit++) {
    const client = await server.connect();
    await client.send(`WEBIRC gate user host 127.0.0.${2 + visit % 2}`);
    await client.register("web");
    await (visit % 3 ? client.send("QUIT") : client.close());
    await eventually(() => staying.does("ISON web").gets("303 staying :"));
  }
  // Nor does it give the gateway more than its share.
  await server.user("second");
  await (await server.connect()).gets("ERROR :*too many connections*");
});

Deno.test("when a thousand members drop at once, the last hears of each once", async () => {
  await using server = await startServer();
  const [watcher] = await server.joined("#c", "watcher");
  const nicks = numbered("m", 1000);
  const conns = [];
  try {
    while (conns.length < nicks.length) {
      conns.push(await Deno.connect({ hostname: "127.0.0.1", port: server.port }));
    }
    await Promise.all(
      conns.map((conn, index) => conn.write(toOctets(`NICK m${index}\nUSER m 0 * M\nJOIN #c\n`))),
    );
    await watcher.gets(...nicks.map(() => "JOIN :#c"));
  } finally {
    for (const conn of conns) conn.close();
  }
  const gone = [];
  while (gone.length < nicks.length) gone.push((await watcher.gets("QUIT *")).source.split("!")[0]);
  assert.deepEqual(gone.sort(), nicks.sort());
  await watcher.does("NAMES #c").gets("353 watcher = #c :@watcher");
});

Deno.test("bytes with no line end cost the client, or the link, that sends them", async () => {
  await using server = await startHub();
  const [al, bo] = await server.joined("#c", "al", "bo");
  for (const sender of [await server.connect(), bo, await server.link("one.test")]) {
    await sender.write("x".repeat(2 * MAX_UNENDED_BYTES)).catch(() => {});
    await sender.isClosed();
  }
  await al.gets(":bo!* QUIT :Request too long");
  await al.getsNothing();
});

Deno.test("one byte a second makes a line, but holds off no timeout", async () => {
  await using server = await startHub("[Limits]\nPingTimeout = 5\nPongTimeout = 5");
  const [patient, endless] = await server.users("patient", "endless");
  const stranger = await server.connect();
  await using peer = await connectPeer(server.port, "one.test");
  await peer.send(`PASS ${PASSWORD} 0210-IRC+ scripted|1:H P`, "SERVER one.test 1 :One");

  async function trickle(client, text) {
    for (const byte of text) await client.write(byte).then(() => sleep(1000));
  }
  async function isTimedOut(client, text, farewell) {
    let closed = false;
    const trickling = (async () => {
      while (!closed) await trickle(client, text).catch(() => closed = true);
    })();
    await client.until(farewell).finally(() => closed = true);
    await trickling;
  }
  await Promise.all([
    trickle(patient, "WHO\n").then(() => patient.until("315 *")),
    isTimedOut(endless, "x", "ERROR :*(Ping timeout: 5 seconds)"),
    isTimedOut(stranger, "x\n", "ERROR :*(Timeout)"),
    isTimedOut(peer, "x\n", "ERROR :Timeout"),
  ]);
});
