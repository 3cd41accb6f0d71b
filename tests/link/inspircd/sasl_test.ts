import assert from "node:assert/strict";
import { ANSWER_MS } from "../../../src/commands/accounts/sasl/relayed.ts";
import { TestClock } from "../../support/clock.ts";
import { linkPeer, serverBlock } from "../../support/scripted_peer.ts";
import { startServer } from "../../support/server.ts";
import { capabilities, linkServices, logIn, saslLine, SERVICES, startPlain } from "./support.ts";

const UNAVAILABLE = "904 * :*Accounts are unavailable*";

Deno.test("sasl comes, changes and goes with the services' mechanisms", async () => {
  await using server = await startServer(SERVICES);
  const client = await server.connect();
  assert.doesNotMatch(await capabilities(client), /sasl/);
  const services = await linkServices(server);
  await client.gets("CAP * NEW :sasl=PLAIN");
  await services.does("METADATA * saslmechlist :PLAIN,bad!,EXTERNAL");
  await client.gets("CAP * NEW :sasl=EXTERNAL,PLAIN");
  await server.reload(serverBlock("services.test"));
  await client.gets("CAP * DEL :sasl");
  await server.reload(SERVICES);
  await client.gets("CAP * NEW :sasl=EXTERNAL,PLAIN");
  await services.close();
  await client.until("CAP * DEL :sasl");
});

Deno.test("services that hang or split fail the exchange, and a late answer is void", async () => {
  const clock = new TestClock();
  await using server = await startServer(SERVICES, { clock });
  const services = await linkServices(server);
  const client = await server.connect();
  const uid = await startPlain(client, services);
  await clock.advance(ANSWER_MS);
  await client.until(UNAVAILABLE);
  await services.until(`* SASL ${uid} * D A`);
  await services.does(`METADATA ${uid} accountname :alice`, saslLine(uid, "D S"));
  await client.does("PING x").gets("451 *");

  assert.notEqual(await startPlain(client, services), uid);
  await services.close();
  await client.until(UNAVAILABLE);
  assert.doesNotMatch(server.logged.join("\n"), /failed login|logged in/);
});

Deno.test("no other server offers SASL or logs anyone in", async () => {
  await using server = await startServer(SERVICES + serverBlock("other.test"));
  const other = await linkPeer(server.port, "other.test", { capab: "ENCAP" });
  await other.does("ENCAP * SASLMECHS PLAIN");
  const client = await server.connect();
  assert.doesNotMatch(await capabilities(client), /sasl/);

  const services = await linkServices(server);
  let id;
  server.daemon.live.subscribe((it) => it.subcommand === "SASL" && (id ??= it.params[0]));
  const uid = await startPlain(client, services);
  const success = `ENCAP irc.test SASL ${id} SUCCESS alice`;
  const overheard = await other.does(success, `:services.test ${success}`);
  assert.doesNotMatch(overheard.join("\n"), / SASL /);
  await services.send(saslLine(uid, "D F"));
  assert.doesNotMatch((await client.until("904 *")).join("\n"), / 90[03] /);
  await other.close();
});

Deno.test("long messages cross in chunks, over several rounds", async () => {
  await using server = await startServer(SERVICES);
  const services = await linkServices(server);
  const client = await server.connect();
  const uid = await startPlain(client, services);
  await services.does(`ENCAP 0DN CHGIDENT ${uid} early`);
  assert.doesNotMatch(server.logged.join("\n"), /Ignored/);
  const chunk = btoa("x".repeat(300));
  await services.send(saslLine(uid, `C ${chunk}`), saslLine(uid, "C +"));
  await client.until(`AUTHENTICATE ${chunk}`);
  await client.send(`AUTHENTICATE ${chunk}`, "AUTHENTICATE eA==");
  await services.until(`* C ${chunk}`);
  await services.until("* C eA==");
  await services.send(...Array(6).fill(saslLine(uid, `C ${chunk}`)));
  await client.until(UNAVAILABLE);
});

Deno.test("an account of services has MultiClient and private history", async () => {
  await using server = await startServer((folder) =>
    `${SERVICES}[Accounts]\nMultiClient = yes\n[Storage]\nDatabase = ${folder}/db
    [History]\nEnabled = yes`
  );
  const services = await linkServices(server);
  const alice = await logIn(server, services, "alice");
  assert.match((await services.does()).join("\n"), new RegExp(` UID ${alice.uid} \\d+ alice `));
  const bob = await logIn(server, services, "bob");
  await bob.does("PRIVMSG alice :earlier");

  const phone = await logIn(server, services, "alice", "alice", "batch draft/chathistory");
  await phone.does("CHATHISTORY LATEST bob * 10").until(":bob!* PRIVMSG alice :earlier");
  await bob.does("PRIVMSG alice :to both");
  for (const device of [alice, phone]) await device.until(":bob!* PRIVMSG alice :to both");
});

Deno.test("wrong passwords are limited, and services hear of no guess beyond that", async () => {
  const clock = new TestClock();
  await using server = await startServer(`${SERVICES}[Limits]\nMaxPenaltyTime = -1`, { clock });
  const services = await linkServices(server);
  for (let guess = 0; guess < server.daemon.accountLimits.failedLogins.burst; guess++) {
    const client = await server.connect();
    await services.send(saslLine(await startPlain(client, services), "D F"));
    await client.until("904 * :*Wrong account name or password*");
  }
  const client = await server.connect();
  await client.send("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa("\0alice\0x")}`);
  await client.until("904 * :*Too many failed logins*");
  assert.deepEqual(await services.does(), []);
  assert.match(server.logged.join("\n"), /Refused 127.0.0.1: too many failed logins/);
});

Deno.test("a reload that removes the block fails the exchange, and ends no login", async () => {
  await using server = await startServer(SERVICES);
  const services = await linkServices(server);
  const bob = await logIn(server, services, "bob");
  const demoted = await server.connect();
  const uid = await startPlain(demoted, services);
  await server.reload(serverBlock("services.test"));
  await services.send(`METADATA ${uid} accountname :alice`, saslLine(uid, "D S"));
  assert.doesNotMatch((await demoted.until(UNAVAILABLE)).join("\n"), / 90[03] /);

  await server.reload(SERVICES);
  const client = await server.connect();
  await startPlain(client, services);
  await server.reload("");
  await client.until(UNAVAILABLE);
  await services.until("ERROR :Server is no longer configured");
  await bob.does("WHOIS bob").until("330 bob bob bob *");
});
