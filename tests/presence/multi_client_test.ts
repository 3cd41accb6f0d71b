import assert from "node:assert/strict";
import { REPLY_PAUSE_MS } from "../../src/sessions/awaited_replies.ts";
import { respond, saslClient } from "../accounts/support.ts";
import { startHub } from "../link/network.ts";
import { makeCertificate } from "../support/certificates.ts";
import { fits } from "../support/client.ts";
import { TestClock } from "../support/clock.ts";
import { freePort } from "../support/config_text.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { device, leave, membersOf, startWithPresence, userOf, withPresence } from "./support.ts";

const MULTI = "MultiClient = yes";
const GATEWAY = `${MULTI}\n[Options]\nWebircPassword = gate`;
const from = (address) => ({ first: [`WEBIRC gate ann ${address} ${address}`] });

function assertHas(lines, ...patterns) {
  for (const pattern of patterns) {
    assert(lines.some((line) => fits(pattern, line)), `${pattern}\n${lines.join("\n")}`);
  }
}

Deno.test("a second device gets its user's channels, and others see nothing until the last leaves", async () => {
  await using server = await startWithPresence(MULTI);
  const [laptop, cy] = await server.joined("#c", await device(server, "ann"), "cy");
  await laptop.does("TOPIC #c :news", "MARKREAD #c timestamp=2020-01-01T00:00:00.000Z");
  await cy.drain();
  const phone = await device(server, "ann", { capabilities: ["draft/read-marker"] });
  assert.deepEqual(phone.burst.map((line) => line.replace(/^@\S+ /, "").split(" ")[1]), [
    ...["MODE", "JOIN", "MARKREAD", "332", "333", "353", "366"],
  ]);
  await phone.does("PRIVMSG cy :hello", "PRIVMSG cy :\x01VERSION\x01", "NS INFO", "TIME");
  await laptop.gets(":ann!* PRIVMSG cy :hello");
  await laptop.getsNothing();
  await leave(laptop);
  await cy.gets("PRIVMSG cy :hello", "PRIVMSG cy :\x01VERSION\x01");
  await phone.does("QUIT :bye").gets(':ann!* QUIT :"bye"');
  await cy.gets(':ann!* QUIT :"bye"');
});

Deno.test("NICK may come before the login, and a guest is refused the nick at the end", async () => {
  await using server = await startWithPresence(MULTI);
  await server.joined("#c", await device(server, "ann"));
  const phone = await server.connect();
  await phone.does("CAP LS", "NICK ann", "USER a 0 * :A").gets("CAP * LS *");
  assert.match(await respond(phone, "PLAIN", "ann\0ann@Phone\0sesame"), / 900 /);
  assertHas(await phone.does("CAP END").until("366 *"), "001 ann *", "JOIN :#c");
  await phone.does("NS CLIENTS").gets(
    "NOTICE * :1: ann, from *",
    "NOTICE * :2: ann, device phone, *",
  );
  const guest = await server.connect();
  await guest.does("NICK ann", "USER a 0 * :A").gets("433 * ann *");
  const other = await saslClient(server);
  await respond(other, "PLAIN", "\0bob\0sesame");
  await other.does("NICK ann", "USER a 0 * :A", "CAP END").gets("903 *", "433 * ann *");
});

Deno.test("a later IDENTIFY attaches, and brings the client's own channels along", async () => {
  await using server = await startWithPresence(MULTI);
  const [laptop, cy] = await server.joined("#both,#laptop", await device(server, "ann"), "cy");
  const phone = await server.connect();
  await phone.does("NICK ann", "USER a 0 * :A", "NICK ann_").until("376 *");
  await phone.does("JOIN #both,#phone");
  await Promise.all([laptop.drain(), cy.drain()]);
  const lines = await phone.does("NS IDENTIFY ann@phone sesame").until(":ann!* JOIN :#phone");
  assertHas(lines, "900 *", "NOTICE * :Password accepted*", ":ann_!* NICK :ann", "JOIN :#laptop");
  assert(!lines.some((line) => fits("JOIN :#both", line) || /Another connection/.test(line)));
  await cy.gets(":ann_!* QUIT :Now ann");
  await cy.does("PRIVMSG #laptop :once");
  assert.equal((await phone.drain()).filter((line) => line.endsWith(":once")).length, 1);
  assertHas(await laptop.drain(), "JOIN :#phone");
  assert.deepEqual(membersOf(server, "#both"), ["ann+o", "cy"]);
});

Deno.test("a user is away when all devices are, and an unattended one doesn't count", async () => {
  await using server = await startWithPresence();
  const watcher = await server.user("cy", { capabilities: ["away-notify"] });
  const [laptop, cy] = await server.joined("#c", await device(server, "ann"), watcher);
  const isActive = () => server.daemon.sessions.byUser.get(userOf(server, "ann").id).isActive;
  await laptop.does("AWAY :lunch");
  await cy.gets("AWAY :lunch");
  const early = ["CAP REQ draft/pre-away", "AWAY *"];
  const phone = await server.connect();
  await phone.does("PASS ann:sesame", ...early, "NICK ann", "USER a 0 * :A", "CAP END").until(
    "366 *",
  );
  await cy.getsNothing();
  assert(!isActive());
  await phone.does("AWAY");
  await cy.gets("AWAY");
  assert(isActive());
  await leave(phone);
  await cy.gets("AWAY :lunch");
  await leave(laptop);
  await cy.gets("AWAY :Not connected");
  await (await server.connect()).does("AWAY :early").gets("451 *");
});

Deno.test("an operator's powers stay with the connection that earned them", async () => {
  const masked = "[Operator]\nName = home\nPassword = secret\nMask = *!*@127.0.0.1";
  await using server = await startWithPresence(`${GATEWAY}\n${masked}\n${serverBlock("one.test")}`);
  await using _peer = await linkPeer(server.port, "one.test");
  const laptop = await device(server, "ann");
  await laptop.does("OPER root secret", "MODE ann +c");
  const [cy] = await server.joined("#closed", "cy");
  await cy.does("MODE #closed +i");
  const phone = await device(server, "ann", from("127.0.0.9"));
  assertHas(await laptop.drain(), "NOTICE ann :Client attaching: ann (*) [127.0.0.9]");
  await server.user("newcomer");
  await phone.does("KILL cy :no", "JOIN #closed", "STATS k", "STATS k one.test", "OPER home secret")
    .gets("481 *", "473 *", "481 *", "481 *", "464 *");
  await leave(laptop);
  await phone.gets("MODE ann :-o", "MODE ann :-c");
});

Deno.test("an operator's powers end with their connection, though the user stays", async () => {
  await using server = await startWithPresence();
  await server.user("cy");
  const assertPowerless = async () => {
    assert.doesNotMatch(userOf(server, "ann").modes, /[oc]/);
    const phone = await device(server, "ann");
    await phone.does("KILL cy :no", "MODE ann +c").gets("481 *", "481 *");
    await phone.does("OPER root secret", "MODE ann +c");
    assert.match(userOf(server, "ann").modes, /o/);
    return phone;
  };
  const laptop = await device(server, "ann");
  await laptop.does("OPER root secret", "MODE ann +c");
  await leave(laptop);
  await assertPowerless();
  await server.restart();
  await assertPowerless();
});

Deno.test("a banned address neither attaches nor gets into a channel by attaching", async () => {
  await using server = await startWithPresence(`${GATEWAY}\n[Ban]\nMask = *!*@127.0.0.8`);
  const [cy, laptop] = await server.joined("#c", "cy", await device(server, "ann"));
  await cy.does("MODE #c +b *!*@127.0.0.9", "JOIN #d", "MODE #d +b *!*@127.0.0.7");
  const banned = await server.connect();
  await banned.send(...from("127.0.0.8").first, "PASS ann:sesame", "NICK ann", "USER a 0 * :A");
  assert.match((await banned.isClosed()).at(-1), /K-Line/);
  const spare = await device(server, "ann", from("127.0.0.9"));
  assertHas(spare.welcome, "NOTICE * :*banned from #c", "001 ann_ *");
  const phone = await device(server, "ann", from("127.0.0.7"));
  await laptop.drain();
  await laptop.does("JOIN #d").gets("474 *");
  await cy.does("MODE #c +b *!*@127.0.0.7");
  await phone.does("PRIVMSG #c :hello").gets("MODE #c *", "404 *");
});

Deno.test("a connection whose address is muted shows the channel no other text either", async () => {
  await using server = await startWithPresence(GATEWAY);
  const [cy, laptop] = await server.joined("#c", "cy", await device(server, "ann"));
  const phone = await device(server, "ann", from("127.0.0.7"));
  await cy.does("CAP REQ away-notify", "MODE #c +b m:*!*@127.0.0.7");
  await laptop.does("AWAY :lunch");
  await phone.drain();
  await phone.does("AWAY :spam").gets("306 *");
  await phone.does("TOPIC #c :spam").gets("482 *");
  await phone.does("SETNAME :spam").gets("FAIL SETNAME *");
  await phone.does("NICK spam").gets("435 *");
  await phone.does("PART #c :spam");
  const heard = (await cy.drain()).join("\n");
  assert.match(heard, /AWAY :Away\n.*PART #c/);
  assert.doesNotMatch(heard, /spam/);
});

Deno.test("a plain connection never reads a +z channel by attaching", async () => {
  const [port, { cert, key }] = [freePort(), await makeCertificate()];
  await using server = await startWithPresence(MULTI);
  await Deno.writeTextFile(`${server.folder}/tls.pem`, cert + key);
  const pem = `${server.folder}/tls.pem`;
  await server.reload(
    withPresence(`${MULTI}\n[SSL]\nPorts = ${port}\nCertFile = ${pem}\nKeyFile = ${pem}`),
  );
  const secure = server.adopt(
    await Deno.connectTls({ hostname: "127.0.0.1", port, caCerts: [cert] }),
  );
  await secure.register("ann", { password: "ann:sesame" });
  await secure.does("JOIN #z", "MODE #z +zP", "JOIN #c");
  const spare = await device(server, "ann");
  assertHas(spare.welcome, "NOTICE * :*only connections with TLS", "001 ann_ *");
  await spare.does("NICK ann").until("433 *");

  await secure.does("MODE #z -z");
  const plain = await device(server, "ann");
  assert.equal(userOf(server, "ann").secure, false);
  await spare.does("JOIN #other", "MODE #other +z");
  await secure.does("JOIN #other").gets("471 * :*(+z)*");
  await secure.does("MODE #c +z", "PRIVMSG #c :secret");
  assert.doesNotMatch((await plain.isClosed()).join("\n"), /secret/);
  assert.equal(userOf(server, "ann").secure, true);
});

Deno.test("CLIENTS ends a device, and SET MULTICLIENT opts out", async () => {
  await using server = await startWithPresence(MULTI);
  const [laptop, phone] = [await device(server, "ann"), await device(server, "ann@phone")];
  const bob = await device(server, "bob");
  await laptop.does("NS CLIENTS LOGOUT undefined").gets("NOTICE ann :No connection has *");
  await laptop.does("NS CLIENTS").until("NOTICE ann :Connections to this server: 2");
  await bob.does("NS CLIENTS LOGOUT 2").gets("NOTICE bob :No connection has *");
  await laptop.does("NS CLIENTS LOGOUT phone").gets("NOTICE ann :Connections ended: 1");
  assert.match((await phone.isClosed()).at(-1), /Ended by the account's owner/);
  await laptop.does("NS SET MULTICLIENT OFF").gets("NOTICE ann :Further connections need *");
  const refused = await server.connect();
  await refused.does("PASS ann:sesame", "NICK ann", "USER a 0 * :A").gets("900 *", "433 * ann *");
  await laptop.does("NS SET MULTICLIENT DEFAULT");
  await refused.does("NICK ann").gets("001 ann *");
});

Deno.test("the replies of other servers go to the device that asked, whoever asks meanwhile", async () => {
  const clock = new TestClock();
  await using server = await startWithPresence(`${MULTI}\n${serverBlock("one.test")}`, { clock });
  await using peer = await linkPeer(server.port, "one.test");
  await peer.does("SERVER leaf.test 2 2 :Leaf");
  const laptop = await device(server, "ann");
  await laptop.does("TIME one.test");
  const phone = await device(server, "ann");
  await phone.does("TIME one.test", "PING mine one.test", "TIME leaf.test");
  await peer.does(
    ...[":leaf.test 391 ann leaf.test :leaf", ":leaf.test PONG ann :ann"],
    ...[":one.test 391 ann one.test :first", ":one.test PONG ann :ann"],
    ...[
      ":one.test 391 ann one.test :second",
      ":one.test PONG ann :ann",
      ":one.test PONG ann :mine",
    ],
  );
  await laptop.gets("391 ann one.test :first");
  await phone.gets("391 * :leaf", "391 * :second", "PONG one.test :mine");

  // A server that sends no PONG, and a device that leaves before its answer.
  await laptop.does("TIME one.test");
  await peer.does(":one.test 391 ann one.test :third");
  await laptop.gets("391 * :third");
  clock.advance(REPLY_PAUSE_MS);
  await phone.does("TIME one.test");
  await leave(phone);
  await peer.does(":one.test 391 ann one.test :fourth");
  await laptop.getsNothing();
});

Deno.test("a server answers a user's PING only after their long query", async () => {
  await using server = await startWithPresence(`${MULTI}\n${serverBlock("one.test")}`);
  await using peer = await linkPeer(server.port, "one.test");
  await peer.introduce("far");
  await peer.does(...Array.from({ length: 600 }, (_, index) => `:far JOIN #${index}`));
  await peer.send(":far LIST * irc.test", ":far PING end irc.test");
  await peer.until("323 far *");
  await peer.gets("PONG far :end");
});

Deno.test("other servers learn the address that a user is left with", async () => {
  await using server = await startWithPresence(`${GATEWAY}\n${serverBlock("one.test")}`);
  const laptop = await device(server, "ann");
  await using peer = await linkPeer(server.port, "one.test", { capab: "ENCAP TAGS" });
  await peer.drain();
  await device(server, "ann", from("127.0.0.9"));
  await peer.getsNothing();
  await leave(laptop);
  await peer.gets(":ann ENCAP * USERINFO * plain 127.0.0.9");
});

Deno.test("accounts that services vouch for share a nick, until services log them out", async () => {
  await using server = await startHub(
    `[Accounts]\n${MULTI}\n${serverBlock("services.test", "ServiceMask = *Serv")}`,
  );
  const [services, other] = [await server.link("services.test"), await server.link("one.test")];
  const [laptop] = await server.joined("#c", "ann");
  await services.does("METADATA ann accountname :ann");
  const phone = await server.connect();
  await phone.does("NICK ann", "USER a 0 * :A", "NICK ann_").until("376 *");
  await other.does("METADATA ann_ accountname :ann");
  await phone.getsNothing();
  await services.does("METADATA ann_ accountname :", "METADATA ann_ accountname :ann");
  assertHas(await phone.until("366 *"), ":ann_!* NICK :ann", "JOIN :#c");
  await services.does("METADATA ann accountname :");
  assert.match((await phone.isClosed()).at(-1), /Logged out/);
  await laptop.drain();
});
