import { startServer } from "../support/server.ts";

Deno.test("a reload sends the 005 tokens that have changed, and takes back those that are gone", async () => {
  await using server = await startServer();
  const [ann, early] = [await server.user("ann"), await server.connect()];
  await server.reload();
  await ann.getsNothing();
  await server.reload("[Global]\nNetwork = Lobby\n[Limits]\nMaxJoins = 3");
  await ann.gets("005 ann NETWORK=Lobby CHANLIMIT=#&+:3 :are supported on this server");
  await server.reload("[Limits]\nMaxJoins = 3");
  await ann.gets("005 ann -NETWORK :are supported on this server");
  await early.does("MOTD").gets("451 *");
});

Deno.test("JOIN 0 leaves the latest channel first, as in ngIRCd", async () => {
  await using server = await startServer();
  const ann = await server.user("ann");
  await ann.does("JOIN #b,#c,#a");
  await ann.does("JOIN 0").gets("PART #a :ann", "PART #c :ann", "PART #b :ann");
});

Deno.test("KICK answers for each target in turn, and misses a nick before a channel", async () => {
  await using server = await startServer();
  const [ann] = await server.joined("#c", "ann", "bob", "cy");
  await ann.does("KICK #none nobody,bob").gets("401 ann nobody :*", "403 ann #none :*");
  await ann.does("KICK #c bob,nobody,cy").gets("KICK #c bob :*", "401 *", "KICK #c cy :*");
});
