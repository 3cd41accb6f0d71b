import assert from "node:assert/strict";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

Deno.test("Name, Info, Network and the administrator are told to clients", async () => {
  await using server = await startServer(
    "[Global]\nName = my.name\nInfo = My info\nNetwork = MyNet\n" +
      "AdminInfo1 = One\nAdminInfo2 = Two\nAdminEMail = a@example.test",
  );
  const al = await server.connect();
  assert.match((await al.register("al")).join("\n"), /^:my\.name 005 al NETWORK=MyNet /m);
  await al.does("ADMIN").gets("256 al my.name :*", "257 al :One", "258 al :Two", "259 al :a@*test");
  await al.does("WHOIS al").until("312 al al my.name :My info");
});

Deno.test("Password closes the server, and is taken literally", async () => {
  await using server = await startServer('[Global]\nPassword = 007 # "x"');
  for (const attempt of [[], ["PASS 007"], ["PASS 7"]]) {
    const client = await server.connect();
    await client.does(...attempt, "NICK bo", "USER bo 0 * :Bo").until("ERROR :*Bad password*");
  }
  await server.user("al", { password: '007 # "x"' });
});

Deno.test("Listen and Ports open each port on the given address only", async () => {
  const [first, second] = [freePort(), freePort()];
  await using server = await startServer(`[Global]\nPorts = ${first}, ${second}`);
  await (await server.connect(first)).register("al");
  await (await server.connect(second)).register("bo");
  assert.deepEqual(server.daemon.ports.map(({ address }) => address), ["127.0.0.1", "127.0.0.1"]);
});

Deno.test("the MOTD comes from MotdPhrase, else MotdFile, and a reload reads it again", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("MOTD").gets("375 *", "372 al :- Hello", "376 *");
  const fromFile = `[Global]\nMotdPhrase =\nMotdFile = ${server.folder}/motd`;
  await server.reload(fromFile);
  await al.does("MOTD").gets("422 al :*");
  await Deno.writeTextFile(`${server.folder}/motd`, "\ufeffone\r\n\r\n  é\r\n");
  await server.reload(fromFile);
  await al.does("MOTD").gets(
    "375 *",
    "372 al :- one",
    "372 al :- ",
    "372 al :-   \xc3\xa9",
    "376 *",
  );
});

Deno.test("HelpFile's topics come before the built-in ones", async () => {
  await using server = await startServer(async (folder) => {
    await Deno.writeTextFile(
      `${folder}/help`,
      "- Intro\n\tHi.\n- RULES\n\tBe kind.\n- JOIN\n\tGo.",
    );
    return `[Global]\nHelpFile = ${folder}/help`;
  });
  const al = await server.user("al");
  await al.does("HELP", "HELP rules", "HELP JOIN", "HELP PART")
    .gets("NOTICE al :Hi.", "NOTICE al :Be kind.", "NOTICE al :Go.", "NOTICE al :PART *");
});

Deno.test("an [Operator] needs its password and its mask", async () => {
  await using server = await startServer(
    "[Operator]\nName = near\nPassword = pw\nMask = al!*@127.*\n[Operator]\nName = open",
  );
  const [al, bo] = await server.users("al", "bo");
  await bo.does("OPER near pw", "OPER open :").gets("464 bo :*", "464 bo :*");
  await al.does("OPER near PW").gets("464 al :*");
  await al.does("OPER near pw").gets("MODE al :+o", "381 al :*");
});
