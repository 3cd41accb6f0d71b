import assert from "node:assert/strict";
import { identifiesAs, mockIdentServer } from "../host/mock_ident_server.ts";
import { mockNameServer } from "../host/mock_name_server.ts";
import { startServer } from "../support/server.ts";

Deno.test("AllowedChannelTypes limits what is created, not what is joined", async () => {
  await using server = await startServer(
    "[Options]\nAllowedChannelTypes = &\n[Channel]\nName = #p",
  );
  const al = await server.user("al");
  await al.does("JOIN #new,+new").gets("403 al #new :*", "403 al +new :*");
  await al.does("JOIN &new").until("366 al &new :*");
  await al.does("JOIN #p").until("366 al #p :*");
  await server.reload("[Options]\nPredefChannelsOnly = yes\n[Channel]\nName = #p");
  await al.does("JOIN &other").gets("403 al &other :*");
});

Deno.test("DefaultUserModes sets what users may set, and x even without CloakHostModeX", async () => {
  await using server = await startServer("[Options]\nDefaultUserModes = ixoaR");
  const al = await server.user("al");
  await al.gets("MODE al :+ix", "396 al irc.test :*");
  await al.does("MODE al").gets("221 al +ix");
});

Deno.test("DefaultChannelModes applies to new channels only", async () => {
  await using server = await startServer(
    "[Options]\nDefaultChannelModes = nt\n[Channel]\nName = #p",
  );
  const [al] = await server.joined("#new,#p", "al");
  await al.does("MODE #new").gets("324 al #new +nt", "329 *");
  await al.does("MODE #p").gets("324 al #p +P");
});

Deno.test("MorePrivacy hides reasons, idle times, past users and members", async () => {
  await using server = await startServer("[Options]\nMorePrivacy = yes");
  const [al, bo, cy] = await server.joined("#c", "al", "bo", "cy");
  await bo.does("PART #c :my client");
  await cy.does("QUIT :my client").until("ERROR *");
  await al.gets("PART #c :", "QUIT :");
  await bo.does("WHOWAS cy").getsNothing();
  await bo.does("NAMES #c").gets("366 bo #c :*");
  assert.doesNotMatch((await bo.does("WHOIS al")).join("\n"), / 317 /);
});

for (const key of ["NoticeBeforeRegistration", "NoticeAuth"]) {
  Deno.test(`${key} reports the look-ups before the welcome`, async () => {
    await using names = await mockNameServer({});
    await using ident = await mockIdentServer(identifiesAs("alice"));
    const lookups = "[Options]\nDNS = yes\nIdent = yes\n";
    await using server = await startServer(`${lookups}${key} = yes`, {
      nameServer: names.address,
      identPort: ident.port,
    });
    await (await server.connect()).does("NICK al", "USER al 0 * :Al").gets(
      "NOTICE * :*** Looking up your hostname and checking ident",
      "NOTICE * :*** * your hostname*",
      "NOTICE * :*** Got ident response: alice",
      "001 al *",
    );
    await server.reload(lookups);
    await (await server.connect()).does("NICK bo", "USER bo 0 * :Bo").gets("001 bo *");
  });
}

Deno.test("OperCanUseMode lets operators change modes without a rank", async () => {
  await using server = await startServer();
  const [, root] = await server.joined("#c", "op", await server.operator("root"));
  await root.does("MODE #c +m").gets("482 root #c :*");
  await server.reload("[Options]\nOperCanUseMode = yes");
  await root.does("MODE #c +m").gets(":root!* MODE #c +m");
  await server.reload("[Options]\nOperCanUseMode = yes\nOperServerMode = yes");
  await root.does("MODE #c -m").gets(":irc.test MODE #c -m");
});

Deno.test("OperChanPAutoOp gives operators their rank in persistent channels", async () => {
  const channels = "[Channel]\nName = #a\n[Channel]\nName = #b\n";
  await using server = await startServer(channels);
  const root = await server.operator("root");
  await root.does("JOIN #a").until("353 root = #a :@root");
  await server.reload(`${channels}[Options]\nOperChanPAutoOp = no`);
  await root.does("JOIN #b").until("353 root = #b :root");
});

Deno.test("RequireAuthPing admits only those who return the token", async () => {
  await using server = await startServer("[Options]\nRequireAuthPing = yes");
  const [al, bo] = [await server.connect(), await server.connect()];
  const { params: [token] } = await al.does("NICK al", "USER al 0 * :Al").gets("PING :*");
  await al.does("JOIN #c").gets("451 al :*");
  await al.does(`PONG :${token}`).gets("001 al *");
  await bo.does("NICK bo", "USER bo 0 * :Bo").gets("PING :*");
  await bo.does("PONG :guess").gets("NOTICE bo :To connect, type /QUOTE PONG *");
  await bo.does("JOIN #c").gets("451 bo :*");
});

Deno.test("ScrubCTCP drops requests and replies, and lets actions pass", async () => {
  await using server = await startServer("[Options]\nScrubCTCP = yes");
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does(
    "PRIVMSG bo :\x01VERSION\x01",
    "PRIVMSG #c \x01TIME",
    "NOTICE bo :\x01DCC SEND x\x01",
    "PRIVMSG bo :\x01ACTION waves\x01",
  ).getsNothing();
  await bo.gets("PRIVMSG bo :\x01ACTION waves\x01");
});

Deno.test("IncludeDir's files take effect, and are listed again at a reload", async () => {
  const config = async (folder) => {
    await Deno.mkdir(`${folder}/more`, { recursive: true });
    return `[Options]\nIncludeDir = ${folder}/more`;
  };
  await using server = await startServer(config);
  const al = await server.user("al");
  await al.does("OPER extra pw").gets("464 *");
  await Deno.writeTextFile(`${server.folder}/more/x.conf`, "[Operator]\nName=extra\nPassword=pw");
  await server.reload(config);
  await al.does("OPER extra pw").until("381 al :*");
});
