import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

const commandsOf = (lines) => [...new Set(lines.map((line) => line.split(" ")[1]))].join(" ");

Deno.test("a new user is greeted with ngIRCd's numerics, in its order", async () => {
  await using server = await startServer("[Global]\nNetwork = TestNet");
  const lines = await (await server.connect()).register("al");
  assert.equal(commandsOf(lines), "001 002 003 004 005 251 254 255 265 266 250 375 372 376");
  assert.match(lines[0], /^:irc\.test 001 al :.* al!~al@127\.0\.0\.1$/);
  assert.match(lines[4], / NETWORK=TestNet /);
});

Deno.test("USER may come before NICK, and nothing else works until both have", async () => {
  await using server = await startServer();
  const [al, client] = [await server.user("al"), await server.connect()];
  await client.does("USER u 0 * :U", "NOTICE al :x", "BOGUS", "JOIN #c").gets("451 * :*");
  await client.does("NICK u").gets("001 u :*");
  await al.getsNothing();
});

Deno.test("the server's password must come first, and be right", async () => {
  await using server = await startServer("[Global]\nPassword = open");
  for (const first of [[], ["PASS opem"], ["PASS open2"]]) {
    const client = await server.connect();
    await client.does(...first, "NICK a", "USER a 0 * :A").gets("ERROR :*Bad password?)");
    assert.deepEqual(await client.isClosed(), []);
  }
  const al = await server.user("al", { password: "open" });
  await al.does("PASS open", "USER a 0 * :A").gets("462 al :*", "462 al :*");
});

Deno.test("a password that nobody asked for is ignored", async () => {
  await using server = await startServer();
  await (await server.connect()).does("PASS x", "NICK a", "USER a 0 * :A").gets("001 a :*");
});

Deno.test("bad nicks and an empty real name are refused, and the client may try again", async () => {
  await using server = await startServer();
  await server.user("al");
  const client = await server.connect();
  for (const nick of ["*", "1a", "-a", "#a", "a.b", "a!b", "abcdefghij", "\xe9"]) {
    await client.does(`NICK ${nick}`).gets(`432 * ${nick} :*`);
  }
  await client.does("NICK :", "NICK AL").gets("431 * :*", "433 * AL :*");
  await client.does("USER u 0 * :").gets("461 * USER :*");
  await client.does("NICK u", "USER u 0 * :U").gets("001 u :*");
});

Deno.test("a nick is held from the first NICK until its connection ends", async () => {
  await using server = await startServer();
  const [al, early] = [await server.user("al"), await server.connect()];
  await early.does("NICK held", "MOTD").gets("451 held :*");
  await al.does("NICK held").gets("433 al held :*");
  await early.does("QUIT").gets("ERROR :*");
  await al.does("NICK held").gets(":al!* NICK :held");
});

Deno.test("a change of nick reaches the neighbours, and frees the old one", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does("NICK al", "NICK AL", "NICK cy").gets(":al!* NICK :AL", ":AL!* NICK :cy");
  await bo.does("NICK al").gets(":al!* NICK :AL", ":AL!* NICK :cy", ":bo!* NICK :al");
});

Deno.test("PING is answered, and ERROR and PONG are not", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("PING :a b", "PING", "PING a no.where")
    .gets("PONG irc.test :a b", "409 al :*", "402 al no.where :*");
  await al.does("PONG a", "ERROR :x", "", "   ").getsNothing();
  await al.does("BOGUS").gets("421 al BOGUS :*");
});

Deno.test("a client may give no prefix but its own", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await al.does(":al PRIVMSG bo :own", ":nobody PRIVMSG bo :x").gets(
    'ERROR :Invalid prefix "nobody"',
  );
  await al.does(":bo PRIVMSG bo :x").until("ERROR :*(Spoofed prefix)");
  await bo.gets(":al!* PRIVMSG bo :own");
  await bo.getsNothing();
});

Deno.test("GET and POST close the connection before the request's body is run", async () => {
  await using server = await startServer();
  for (const method of ["GET", "POST"]) {
    const client = await server.connect();
    await client.does(`${method} / HTTP/1.1`, "", "NICK a", "USER a 0 * :A").gets("ERROR :*HTTP*");
    assert.deepEqual(await client.isClosed(), []);
  }
});

Deno.test("CAP holds registration until END, and REQ is all or nothing", async () => {
  await using server = await startServer();
  const client = await server.connect();
  await client.send("CAP LS", "NICK al", "USER al 0 * :Al");
  const offered = (await client.gets("CAP * LS :*")).params[2].split(" ");
  for (const name of ["cap-notify", "multi-prefix", "userhost-in-names"]) {
    assert(offered.includes(name), name);
  }
  await client.does("CAP REQ :multi-prefix bogus", "CAP LIST")
    .gets("CAP al NAK :multi-prefix bogus", "CAP al LIST :");
  await client.does("CAP REQ multi-prefix", "CAP ACK multi-prefix", "CAP NAK x", "CAP LIST")
    .gets("CAP al ACK :multi-prefix", "CAP al LIST :multi-prefix");
  await client.does("CAP CLEAR", "CAP LIST", "CAP BOGUS", "CAP END")
    .gets("CAP al ACK :-multi-prefix", "CAP al LIST :", "410 al BOGUS :*", "001 al :*");
});

Deno.test("CAP LS 302 turns cap-notify on for good", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("CAP LS 302");
  await al.does("CAP REQ -cap-notify", "CAP LIST")
    .gets("CAP al NAK :-cap-notify", "CAP al LIST :cap-notify");
});

Deno.test("multi-prefix and userhost-in-names change only their own client's replies", async () => {
  await using server = await startServer();
  const rich = await server.user("rich", { capabilities: ["multi-prefix", "userhost-in-names"] });
  const [al] = await server.joined("#c", "al");
  await al.does("MODE #c +v al");
  await al.does("NAMES #c").gets("353 al = #c :@al");
  await rich.does("NAMES #c", "WHO #c")
    .gets("353 rich = #c :@+al!~al@127.0.0.1", "366 *", "352 * al H@+ :*", "315 *");
  await rich.does("WHOIS al").until("319 rich al :@+#c");
});
