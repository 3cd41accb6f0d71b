import { startServer } from "../support/server.ts";

Deno.test("members hear each other, and not themselves", async () => {
  await using server = await startServer();
  const [alice, bob] = await server.joined("#c", "alice", "bob");
  await alice.does("PRIVMSG #c :hello \xff").getsNothing();
  await bob.gets(":alice!~alice@127.0.0.1 PRIVMSG #c :hello \xff");
});

Deno.test("a moderated channel silences members without voice", async () => {
  await using server = await startServer();
  const [op, guest] = await server.joined("#c", "op", "guest");
  await op.does("MODE #c +m");
  await guest.does("PRIVMSG #c :hi").gets("MODE #c +m", "404 guest #c :*");
  await op.getsNothing();
});

Deno.test("someone who shares two channels hears of a QUIT once", async () => {
  await using server = await startServer();
  const [alice, bob] = await server.joined("#b", ...await server.joined("#a", "alice", "bob"));
  await alice.does("QUIT :bye").until('ERROR :Closing connection: alice[*] ("bye")');
  await bob.gets('QUIT :"bye"');
  await bob.getsNothing();
});
