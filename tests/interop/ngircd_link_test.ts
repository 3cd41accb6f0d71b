import assert from "node:assert/strict";
import { parseMessage } from "../../src/protocol/parse_message.ts";
import { named, reach } from "../link/network.ts";
import { startTap } from "../link/tap.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { freePort } from "../support/config_text.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { startNgircd } from "./support/daemons.ts";

const authority = await makeAuthority();
const identity = await makeCertificate({ issuer: authority, type: "rsa" });
const FILES = { "cert.pem": identity.cert, "key.pem": identity.key, "ca.pem": authority.cert };

const tlsSection = (folder, port) =>
  `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\n` +
  `CAFile = ${folder}/ca.pem\nPorts = ${port}\n`;

/** Either daemon, as `name`. Its blocks are passive, so that a test can make state first. */
async function start(stack, software, name, blocks) {
  const node = { name, tlsPort: freePort() };
  const text = (folder) => named(name, blocks) + tlsSection(folder, node.tlsPort);
  if (software === "ngIRCd") {
    const operator = "[Operator]\nName = root\nPassword = secret\n[Options]\nAllowRemoteOper = yes";
    node.port = stack.use(await startNgircd(({ folder }) => text(folder) + operator, FILES)).port;
  } else {
    node.port = stack.use(
      await startServer((folder) => {
        for (const file in FILES) Deno.writeTextFileSync(`${folder}/${file}`, FILES[file]);
        return `${text(folder)}[Options]\nAllowRemoteOper = yes`;
      }),
    ).port;
  }
  node.user = async (nick, options) => {
    const conn = await Deno.connect({ hostname: "127.0.0.1", port: node.port });
    const client = stack.use(new TestClient(conn));
    await client.register(nick, options);
    await client.does("OPER root secret");
    return Object.assign(client, { server: name });
  };
  return node;
}

const passive = (name, port, extra = "") =>
  serverBlock(name, `${dialling(port)}\nPassive = yes\n${extra}`);

/** Returns when all that each client has done has reached all the others. */
async function settle(...clients) {
  // ngIRCd forwards a query even during the handshake, ahead of its asker, and it is lost.
  for (const client of clients) {
    await eventually(async () => {
      const links = (await client.does("LINKS")).filter((line) => line.includes(" 364 "));
      assert.equal(links.length, clients.length);
    });
  }
  for (const client of [...clients, ...clients]) {
    for (const other of clients) await reach(client, other.server);
  }
  for (const client of clients) await client.drain();
}

/** What a client is told of channels and users, without what may differ between servers. */
async function view(client, channels, nicks) {
  const lines = await client.does(
    ...channels.flatMap((it) => [
      `NAMES ${it}`,
      `TOPIC ${it}`,
      ...it[0] === "#" ? ["", " b", " e", " I"].map((list) => `MODE ${it}${list}`) : [],
    ]),
    ...nicks.map((nick) => `WHOIS ${nick}`),
    "STATS g",
  );
  const sorted = (text, separator) => text.split(separator).sort().join(separator);
  return lines.map(parseMessage).flatMap(({ command, params: [, ...params] }) => {
    if (["353", "319"].includes(command)) params.push(sorted(params.pop(), " "));
    else if (command === "324") {
      params = [params[0], sorted(params[1], ""), ...params.slice(2).sort()];
    } else if (["346", "348", "367", "216"].includes(command)) params = params.slice(0, 2);
    else if (["301", "313"].includes(command)) params = params.slice(0, 1);
    else if (!["311", "312", "330", "331", "332", "401"].includes(command)) return [];
    return [[command, ...params].join(" ")];
  }).sort();
}

function makeState(client, tag) {
  const channel = `#${tag}`;
  return client.does(
    `JOIN ${channel},#both,+free`,
    `MODE ${channel} +mklv key 9 ${client.nick}`,
    ...["b", "e", "I"].map((list) => `MODE ${channel} +${list} ${list}${tag}!*@*`),
    `MODE #both +b ${tag}!*@*`,
    `TOPIC ${channel} :About ${tag}`,
    `MODE ${client.nick} +x`,
    "AWAY :Out",
    `GLINE ${tag}!*@bad.example 600 :Spam`,
  );
}

/** Links by `connect`, with state made before and after, and compares what all clients see. */
async function proveAgreement(clients, connect) {
  for (const client of clients) await makeState(client, `${client.nick}1`);
  await connect();
  await settle(...clients);
  for (const client of clients) await makeState(client, `${client.nick}2`);
  await settle(...clients);
  const channels = clients.flatMap(({ nick }) => [`#${nick}1`, `#${nick}2`]);
  for (const client of clients) await client.does(...channels.map((it) => `JOIN ${it} key`));
  await settle(...clients);

  const nicks = clients.map(({ nick }) => nick);
  const views = [];
  for (const client of clients) {
    views.push(await view(client, [...channels, "#both", "+free"], nicks));
  }
  for (const other of views.slice(1)) assert.deepEqual(other, views[0]);
  for (const nick of nicks) {
    for (const line of [`332 #${nick}1 About ${nick}1`, `367 #both ${nick}1!*@*`, `301 ${nick}`]) {
      assert(views[0].includes(line), `no "${line}" in ${views[0].join("\n")}`);
    }
    assert(views[0].includes(`324 #${nick}2 +klm 9 key`));
  }
  for (const speaker of clients) {
    await speaker.send("PRIVMSG #both :\xffhello");
    for (const other of clients) {
      if (other !== speaker) await other.gets(`:${speaker.nick}!* PRIVMSG #both :\xffhello`);
    }
  }
}

for (const [caller, callee] of [["denircd", "ngIRCd"], ["ngIRCd", "denircd"]]) {
  for (const kind of ["plain", "compressed", "TLS"]) {
    Deno.test(`${caller} dials ${callee}, ${kind}: both sides see the same`, async () => {
      await using stack = new AsyncDisposableStack();
      const ssl = kind === "TLS" ? "SSLConnect = yes" : "";
      const far = await start(stack, callee, "far.test", serverBlock("near.test", ssl));
      const tap = stack.use(
        await startTap(ssl ? far.tlsPort : far.port, { plain: kind === "plain" }),
      );
      const near = await start(stack, caller, "near.test", passive("far.test", tap.port, ssl));
      const clients = [await near.user("ann"), await far.user("ben")];
      await proveAgreement(clients, () => clients[0].send("CONNECT far.test"));
      assert.equal(tap.passed.includes("PASS "), kind !== "TLS");
      assert.equal(tap.passed.includes("NJOIN "), kind === "plain");
    });
  }
}

for (const [caller, callee] of [["denircd", "ngIRCd"], ["ngIRCd", "denircd"]]) {
  Deno.test(`${caller} dials ${callee} with two passwords, from a block or CONNECT`, async () => {
    for (const configured of [true, false]) {
      await using stack = new AsyncDisposableStack();
      const block = (name, mine, peers) =>
        `[Server]\nName = ${name}\nMyPassword = ${mine}\nPeerPassword = ${peers}\nPassive = yes\n`;
      const far = await start(stack, callee, "far.test", block("near.test", "one", "two"));
      const own = configured ? block("far.test", "two", "one") + dialling(far.port) : "";
      const near = await start(stack, caller, "near.test", own);
      const [ann, ben] = [await near.user("ann"), await far.user("ben")];
      await ann.send(`CONNECT far.test${configured ? "" : ` ${far.port} 127.0.0.1 one two`}`);
      await eventually(async () => assert.match((await ben.does("ISON ann")).join(), /:ann$/));
    }
  });
}

/** a.test and c.test, which will dial the hub b.test, and an operator on each of the three. */
async function startThree(stack, leaf, hub, options) {
  const b = await start(stack, hub, "b.test", serverBlock("a.test") + serverBlock("c.test"));
  const a = await start(stack, leaf, "a.test", passive("b.test", b.port));
  const c = await start(stack, leaf, "c.test", passive("b.test", b.port));
  const clients = [await a.user("ann", options), await b.user("ben"), await c.user("cat", options)];
  const connect = async () => {
    for (const client of [clients[0], clients[2]]) await client.send("CONNECT b.test");
  };
  return { clients, connect, nodes: [a, b, c] };
}

for (const [leaf, hub] of [["denircd", "ngIRCd"], ["ngIRCd", "denircd"]]) {
  Deno.test(`${hub} as the hub between two of ${leaf}`, async () => {
    await using stack = new AsyncDisposableStack();
    const { clients, connect, nodes } = await startThree(stack, leaf, hub);
    await proveAgreement(clients, connect);
    const [ann, ben, cat] = clients;

    await ann.does("WHOIS cat cat").until(":c.test 317 *");
    await ann.does("PING token c.test").until(":c.test PONG c.test :token");
    await ann.does("TRACE c.test").until(":c.test 262 *");
    await ann.does("JOIN #new", "INVITE cat #new").until("341 ann cat *");
    await cat.gets(":ann!* INVITE cat #new");
    await ann.send("NOTICE $c.test :all", "KICK #both cat :out");
    await cat.gets("NOTICE cat :all", "KICK #both cat :out");
    const victim = await nodes[2].user("victim");
    await reach(victim, "a.test");
    await ann.send("KILL victim :enough");
    await victim.until("ERROR :*KILLed by ann: enough*");

    await ann.does("SQUIT c.test :test").until(":cat!* QUIT :*");
    await cat.until(":ben!* QUIT :*");
    const twins = [await nodes[0].user("twin"), await nodes[2].user("twin")];
    await reach(twins[0], "b.test");
    await cat.send("CONNECT b.test");
    for (const twin of twins) await twin.until("ERROR :*Nick collision*");
    await settle(...clients);
    const views = [];
    for (const client of clients) views.push(await view(client, ["+free"], ["cat", "twin"]));
    assert.deepEqual(views, [views[0], views[0], views[0]]);

    await ben.send("DISCONNECT a.test");
    await cat.until(":ann!* QUIT :* a.test");
  });
}

Deno.test("what ngIRCd can't parse is reduced for it, and extended bans cross it", async () => {
  await using stack = new AsyncDisposableStack();
  const options = { capabilities: ["message-tags", "batch", "draft/multiline", "setname"] };
  const { clients, connect } = await startThree(stack, "denircd", "ngIRCd", options);
  const [ann, ben, cat] = clients;
  await connect();
  for (const client of clients) {
    await client.send("JOIN #c");
    await settle(...clients);
  }
  await ann.send(
    "MODE #c +vC cat",
    "PRIVMSG +#c :voices",
    "@+typing=active TAGMSG #c",
    "@+a=b BATCH +x draft/multiline #c",
    "@batch=x PRIVMSG #c :one",
    "@batch=x PRIVMSG #c :two",
    "BATCH -x",
    "SETNAME :Anne",
    "MODE #c +b a:eve",
    "MODE #c -b a:eve",
  );
  await ben.gets("MODE #c +vC cat", "PRIVMSG #c :one", "PRIVMSG #c :two", "MODE #c +b a:eve*");
  await cat.gets("MODE #c +vC cat", "PRIVMSG cat :[+#c] voices", "* #c :one", "* #c :two");
  await cat.gets("SETNAME :Anne", "MODE #c +b a:eve", "MODE #c -b a:eve");
  await ann.until("MODE #c -b a:eve");
  await settle(...clients);
  await ben.does("WHOIS ann").gets("311 ben ann * :Anne");
});

Deno.test("a G-line of a range crosses an ngIRCd hub, which matches nobody by it", async () => {
  await using stack = new AsyncDisposableStack();
  const { clients, connect, nodes } = await startThree(stack, "denircd", "ngIRCd");
  const [ann, ben] = clients;
  const [spared, victim] = [await nodes[1].user("spam1"), await nodes[2].user("spam2")];
  await connect();
  await settle(...clients);
  await ann.send("GLINE spam*!*@127.0.0.0/8 600 :Spam");
  await victim.until("ERROR :*G-Line*");
  await ben.does("STATS g").until("216 ben g spam*@127.0.0.0/8 *");
  await spared.getsNothing();
});

Deno.test("an ngIRCd with another MaxNickLength is refused", async () => {
  const block = `${serverBlock("near.test")}[Limits]\nMaxNickLength = 12`;
  await using far = await startNgircd(named("far.test", block));
  await using near = await startServer(
    named("near.test", serverBlock("far.test", dialling(far.port))),
  );
  await eventually(() => assert.match(near.logged.join(), /Incompatible nickname length/));
  assert.equal(near.daemon.live.network().servers.size, 1);
});

const CROSSED_NICKS = [
  { ours: ["x"], theirs: ["x", "y"], left: ["x", "y"] },
  { ours: ["x"], theirs: ["x", "y", "ben2"], left: ["ben2", "x"] },
  { ours: ["x"], theirs: ["x"], left: [] },
  { ours: ["x"], theirs: ["x", "y", "x"], left: [] },
  { ours: ["x", "z"], theirs: ["x", "y"], left: ["y", "z"] },
  { ours: ["x", "z"], theirs: ["x"], left: ["x"] },
];

for (const { ours, theirs, left } of CROSSED_NICKS) {
  Deno.test(`NICK ${ours} crosses ngIRCd's NICK ${theirs} in 300 ms of lag`, async () => {
    await using stack = new AsyncDisposableStack();
    const far = await start(stack, "ngIRCd", "far.test", serverBlock("near.test"));
    const tap = stack.use(await startTap(far.port, { lagMs: 300 }));
    const near = await start(stack, "denircd", "near.test", passive("far.test", tap.port));
    const watchers = [await near.user("ann"), await far.user("ben")];
    const [our, their] = [await near.user("our"), await far.user("their")];
    for (const client of [...watchers, our, their]) await client.does("JOIN #c");
    await watchers[0].send("CONNECT far.test");
    await settle(...watchers);

    await our.send(...ours.map((nick) => `NICK ${nick}`));
    await their.send(...theirs.map((nick) => `NICK ${nick}`));
    await settle(...watchers);
    for (const watcher of watchers) {
      const names = (await view(watcher, ["#c"], [])).find((line) => line.startsWith("353"));
      const nicks = names.split(" ").slice(3).map((name) => name.replace("@", ""));
      assert.deepEqual(nicks.sort(), ["ann", "ben", ...left]);
    }
  });
}
