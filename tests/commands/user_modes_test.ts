import { startServer } from "../support/server.ts";

Deno.test("a user sets the harmless modes, and is refused the others", async () => {
  await using server = await startServer();
  const [al] = await server.users("al", "bo");
  await al.does("MODE al +bBCiIsw", "MODE al", "MODE al -bBCiIsw")
    .gets("MODE al :+bBCiIsw", "221 al +bBCiIsw", "MODE al :-bBCiIsw");
  for (const mode of "acFoqx") await al.does(`MODE al +${mode}`).gets("481 al :*");
  await al.does("MODE al +R", "MODE al +Z", "MODE bo +i", "MODE no", "MODE al")
    .gets("484 al :*", "501 al :*", "502 al :*", "401 al no :*", "221 al +");
});

Deno.test("b admits only operators' and registered users' messages", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await al.does("MODE al +b");
  await bo.does("NOTICE al :no", "PRIVMSG al :no").gets("486 bo :*");
  await (await server.operator("op")).does("PRIVMSG al :yes");
  await al.gets("PRIVMSG al :yes");
});

Deno.test("C admits messages only from those who share a channel", async () => {
  await using server = await startServer();
  const [al, bo] = [...await server.joined("#c", "al"), await server.user("bo")];
  await al.does("MODE al +C");
  await bo.does("PRIVMSG al :no", "JOIN #c", "PRIVMSG al :yes").gets("493 bo :*");
  await al.gets("JOIN :#c", "PRIVMSG al :yes");
});

Deno.test("B shows in WHOIS, and I hides the channels from all but operators", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  await al.does("MODE al +BI");
  await (await server.user("bo")).does("WHOIS al").gets("311 *", "312 *", "335 bo al :*");
  await (await server.operator("op")).does("WHOIS al").gets("311 *", "312 *", "319 op al :@#c");
});

Deno.test("r fixes the nick, and can't be removed", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("MODE al +r", "NICK bo", "MODE al -r").gets("MODE al :+r", "484 *", "484 *");
});

Deno.test("c tells of arrivals and departures, and s of the log", async () => {
  await using server = await startServer();
  const op = await server.operator("op");
  await op.does("MODE op +cs");
  await (await server.operator("al")).does("QUIT").until("ERROR *");
  await op.gets(
    "NOTICE op :Client connecting: al (~al@127.0.0.1) [127.0.0.1] - User",
    "NOTICE op :Got valid OPER *",
    "NOTICE op :Client exiting: al (~al@127.0.0.1) *",
  );
});

Deno.test("q guards against KICK, and ends with o", async () => {
  await using server = await startServer();
  const [al, op] = await server.joined("#c", "al", await server.operator("op"));
  await op.does("MODE op +q").gets("MODE op :+q");
  await al.does("KICK #c op").gets("482 al #c :*protected");
  await op.does("MODE op -o", "KILL al :x").gets("MODE op :-o", "MODE op :-q", "481 op :*");
  await al.does("KICK #c op").gets("KICK #c op :al");
});

Deno.test("x hides the host from others, but not from a ban", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  const op = await server.operator("op");
  await op.does("MODE op +x-o").gets("MODE op :+x-o", "396 op irc.test :*");
  await al.does("USERHOST op", "MODE #c +b *!*@127.0.0.1").gets(
    "302 al :op=+~op@irc.test",
    "MODE *",
  );
  await op.does("JOIN #c").gets("474 op #c :*");
});
