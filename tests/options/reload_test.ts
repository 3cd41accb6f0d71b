import assert from "node:assert/strict";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

Deno.test("a reload moves the ports, and drops nobody", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  const port = freePort();
  assert.equal(await server.reload(`[Global]\nPorts = ${port}`), undefined);
  assert.deepEqual(server.daemon.ports.map((it) => it.port), [port]);
  const bo = await server.connect(port);
  await bo.register("bo");
  await bo.does("PRIVMSG al :still there?");
  await al.gets("PRIVMSG al :still there?");
});

Deno.test("REHASH applies new keys, and returns removed ones to their defaults", async () => {
  await using server = await startServer(
    "[Global]\nPassword = pw\n[Limits]\nMaxNickLength = 20\n[Operator]\nName = old\nPassword = pw",
  );
  const root = await server.operator("root", { password: "pw" });
  await server.writeConfig("[Global]\nInfo = New info\n[Operator]\nName = new\nPassword = pw");
  await root.does("REHASH");
  const al = await server.user("al");
  await al.does("NICK tenletters").gets("432 al tenletters :*");
  await al.does("OPER old pw", "OPER new pw").gets("464 al :*", "MODE al :+o");
  await al.does("WHOIS al").until("312 al al irc.test :New info");
});

Deno.test("a failed reload changes nothing, and tells the log and the operator why", async () => {
  await using server = await startServer();
  const root = await server.operator("root");
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const change = "[Channel]\nName = #new\n[Global]\nMotdPhrase = Changed\n";
  for (
    const [spoil, reason] of [
      [() => server.writeConfig(`${change}Name = nodot`), "is no server name"],
      [() => server.writeConfig(`${change}Ports = ${taken.addr.port}`), `:${taken.addr.port}`],
      [() => server.writeConfig(`${change}[SSL]\nPorts = ${freePort()}`), "CertFile"],
      [() => Deno.remove(server.configPath), "Can't read the configuration"],
    ]
  ) {
    await spoil();
    await root.does("REHASH").gets("382 *", `NOTICE root :Reload failed: *${reason}*`);
    assert.ok(server.logged.some((line) => line.startsWith("error:") && line.includes(reason)));
    await root.does("MOTD", "MODE #new").gets("375 *", "372 root :- Hello", "376 *", "40* #new :*");
  }
  await server.user("al");
});

Deno.test("a reload brings a channel's changed and removed settings", async () => {
  const channel = "[Channel]\nName = #c\n";
  await using server = await startServer(`${channel}Topic = Old\nModes = +mklb key 5 x!*@*`);
  const [al] = await server.joined("#c key", "al");
  await server.reload(`${channel}Topic = New\nModes = +nl 9\nModes = +b y`);
  await al.until("TOPIC #c :New");
  await al.does("MODE #c").gets("324 al #c +Pln 9", "329 *");
  await al.does("MODE #c b").gets("367 al #c y!*@* *", "368 *");
  await server.reload(channel);
  await al.until("TOPIC #c :");
  await al.does("MODE #c").gets("324 al #c +P");
});

Deno.test("a reload leaves alone what users changed and the file didn't", async () => {
  const config = "[Channel]\nName = #c\nTopic = Old\nModes = +nk key";
  await using server = await startServer(config);
  const [root] = await server.joined("#c", await server.operator("root"));
  await root.does("TOPIC #c :Ours", "MODE #c -n+k other");
  await server.reload(config);
  await root.getsNothing();
});

Deno.test("a channel that left the file goes with its last member, protected till then", async () => {
  await using server = await startServer(
    "[Channel]\nName=#used\nModes=+k key\n[Channel]\nName=#idle",
  );
  const [al] = await server.joined("#used key", "al");
  await server.reload("[Channel]\nName = #new");
  await al.gets(":irc.test MODE #used -P");
  await al.does("PART #used");
  await al.does("LIST #*").gets("321 *", "322 al #new *", "323 *");
});

Deno.test("an included file that can no longer be read fails a reload, and opens nothing", async () => {
  await using server = await startServer(async (folder) => {
    await Deno.mkdir(`${folder}/more/never-readable.conf`, { recursive: true });
    await Deno.writeTextFile(`${folder}/more/closed.conf`, "[Global]\nPassword = pw");
    return `[Options]\nIncludeDir = ${folder}/more`;
  });
  assert.equal(await server.daemon.reload(), undefined);
  // A folder in its place, since permissions don't bind root.
  await Deno.remove(`${server.folder}/more/closed.conf`);
  await Deno.mkdir(`${server.folder}/more/closed.conf`);
  assert.match(await server.daemon.reload(), /closed\.conf: Can't read/);
  await Deno.remove(`${server.folder}/more`, { recursive: true });
  assert.match(await server.daemon.reload(), /Can't read IncludeDir/);
  await (await server.connect()).does("NICK al", "USER al 0 * :Al").until("ERROR :*Bad password*");
});

Deno.test("the warnings of a REHASH reach its operator, and nobody in &SERVER", async () => {
  await using server = await startServer();
  const root = await server.operator("root");
  const [al] = await server.joined("&SERVER", "al");
  await server.writeConfig("[Global]\nName = new.test\nMotdFrase = x");
  await root.does("REHASH").gets(
    "382 *",
    'NOTICE root :Warning: *, line *"MotdFrase"*',
    'NOTICE root :Warning: A new "Name" *',
  );
  await al.gets("PRIVMSG &SERVER :Got REHASH *", "PRIVMSG &SERVER :Configuration reloaded");
});
