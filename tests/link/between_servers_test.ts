import assert from "node:assert/strict";
import { parseMessage } from "../../src/protocol/parse_message.ts";
import { fits } from "../support/client.ts";
import { eventually } from "../support/waiting.ts";
import { reach, serverCount, startChain, startHub } from "./network.ts";

const TAGGED = { capabilities: ["message-tags", "server-time", "echo-message", "batch"] };
const has = (lines, pattern) =>
  assert(lines.some((line) => fits(pattern, line)), `no "${pattern}" in:\n${lines.join("\n")}`);

/** alice on the first of three servers and bob on the last, both in #c, where she has `o`. */
async function meet([a, , c], options) {
  const [alice, bob] = [await a.user("alice", options), await c.user("bob", options)];
  await alice.does("JOIN #c");
  await reach(alice, "c.test");
  await bob.does("JOIN #c");
  await reach(bob, "a.test");
  await alice.drain();
  return [alice, bob];
}

Deno.test("users two hops apart share channels, modes, topics and messages", async () => {
  await using chain = await startChain(3);
  const [alice, bob] = await meet(chain);
  await alice.does("MODE #c +vkC bob key", "MODE #c +b a:eve", "TOPIC #c :\xff", "NICK al");
  await bob.gets("MODE #c +vkC bob key", "MODE #c +b a:eve");
  await bob.gets("TOPIC #c :\xff", ":alice!~alice@127.0.0.1 NICK :al");
  await bob.send("PRIVMSG #c :hi", "NOTICE al :psst", "PART #c :bye");
  await alice.gets("PRIVMSG #c :hi", "NOTICE al :psst", "PART #c :bye");
  await alice.does("INVITE bob #c").gets(":c.test 341 al bob :#c");
  await bob.does("JOIN #c key").until("366 *");
  await alice.gets("JOIN :#c");
  await alice.send("KICK #c bob :out");
  await bob.gets(":al!* KICK #c bob :out");
});

Deno.test("a message has one id and one time everywhere, and keeps its tags", async () => {
  await using chain = await startChain(3);
  const [alice, bob] = await meet(chain, TAGGED);
  for (const line of ["@+a=1\\s2 PRIVMSG #c :hi", "@+typing=active TAGMSG bob", "TOPIC #c :t"]) {
    await alice.send(line);
    const echo = await alice.next();
    assert(parseMessage(echo).tags.has("msgid"));
    assert.equal(await bob.next(), echo);
  }
});

Deno.test("a multiline message crosses whole", async () => {
  await using chain = await startChain(3);
  const [alice, bob] = await meet(chain, { capabilities: ["batch", "draft/multiline"] });
  await alice.send(
    "BATCH +x draft/multiline #c",
    "@batch=x PRIVMSG #c :one",
    "@batch=x PRIVMSG #c :",
    "@batch=x PRIVMSG #c :two ",
    "@batch=x;draft/multiline-concat PRIVMSG #c :halves",
    "BATCH -x",
  );
  await bob.gets("BATCH +* draft/multiline #c", "PRIVMSG #c :one", "PRIVMSG #c :", "* #c :two ");
  await bob.gets("@*draft/multiline-concat* PRIVMSG #c :halves", "BATCH -*");
});

Deno.test("a message to a rank reaches no lower rank on another server", async () => {
  await using chain = await startChain(3);
  const [alice, bob] = await meet(chain);
  await alice.send("PRIVMSG @#c :ops", "MODE #c +v bob", "PRIVMSG @#c :ops", "PRIVMSG +#c :voices");
  await bob.gets("MODE #c +v bob", "PRIVMSG +#c :voices");
});

Deno.test("away texts, real names and invitations are announced on other servers", async () => {
  await using chain = await startChain(3);
  const capabilities = ["away-notify", "setname", "invite-notify"];
  const [alice, bob] = await meet(chain, { capabilities });
  await chain[0].user("carol");
  await alice.send("AWAY :one", "AWAY :two", "AWAY", "SETNAME :Al", "INVITE carol #c");
  await bob.gets("AWAY :one", "AWAY :two", "AWAY", "SETNAME :Al", "INVITE carol #c");
  await bob.getsNothing();
});

Deno.test("an operator's WHOIS and G-lines see a remote user's real address", async () => {
  await using chain = await startChain(3, "[Options]\nCloakHost = cloak\nAllowRemoteOper = yes");
  const [alice, bob] = await meet(chain);
  assert(!(await bob.does("WHOIS alice")).join().includes("127.0.0.1"));
  has(await bob.does("OPER root secret", "WHOIS alice"), "378 bob alice :* 127.0.0.1");
  await bob.send("GLINE alice!*@127.0.0.1 60 :seen");
  await alice.until("ERROR :*seen*");
});

Deno.test("each query with a target is answered by that server", async () => {
  await using chain = await startChain(3);
  const [alice] = await meet(chain);
  const lastReplies = {
    "ADMIN c.*": "259",
    "INFO bob": "374",
    "LINKS c.test *": "365",
    "LIST #c c.test": "323",
    "LUSERS * c.test": "250",
    "MOTD c.test": "376",
    "NAMES #c c.test": "366",
    "PING token c.test": "PONG c.test :token",
    "STATS l c.test": "219",
    "TIME c.test": "391",
    "VERSION c.test": "351",
    "WHOIS bob bob": "317",
    "WHOWAS nobody 1 c.test": "369",
  };
  for (const [query, last] of Object.entries(lastReplies)) {
    await alice.does(query).until(`:c.test ${last}*`);
  }
  await alice.does("TRACE c.test").gets(
    ":a.test 200 alice Link * c.test b.test *",
    ":b.test 200 alice Link * c.test c.test *",
    ":c.test 206 alice Serv 1 2S 1C b.test *",
    ":c.test 262 *",
  );
  const lines = await alice.does("LINKS", "LUSERS", "STATS l");
  has(lines, "364 alice c.test b.test :2 Test server");
  has(lines, "251 alice :There are 2 users and 0 services on 3 servers");
  has(lines, "211 alice b.test *");
});

Deno.test("WALLOPS, messages to masks, KILL and GLINE reach the whole network", async () => {
  await using chain = await startChain(3, "[Options]\nAllowRemoteOper = yes");
  const [alice, bob] = await meet(chain);
  const carol = await chain[2].user("carol");
  await bob.does("MODE bob +w");
  await reach(carol, "a.test");
  await alice.does("OPER root secret", "WALLOPS :all", "NOTICE $b.test :no", "NOTICE $c.test :yes");
  await bob.gets("WALLOPS :all", "NOTICE bob :yes");
  await alice.send("KILL bob :enough", "GLINE carol!*@* 60 :spam");
  await bob.until("ERROR :*KILLed by alice: enough*");
  await carol.until('ERROR :*G-Line by "alice": "spam"*');
  await alice.send("GLINE carol!*@*");
  await reach(alice, "c.test");
  await chain[2].user("carol");
});

Deno.test("a split and the rejoin each come as one batch", async () => {
  await using chain = await startChain(3);
  const [alice] = await meet(chain, { capabilities: ["batch"] });
  const [carol] = await chain[2].joined("#c", "carol");
  await reach(carol, "a.test");
  const [plain] = await chain[0].joined("#c", "plain");
  await reach(plain, "c.test");
  await alice.drain();
  await carol.does("OPER root secret", "SQUIT b.test :test");
  const { params: [reference] } = await alice.gets("BATCH +* netsplit b.test c.test");
  const quit = `@batch=${reference.slice(1)} * QUIT :b.test c.test`;
  await alice.gets(quit, quit, `BATCH -${reference.slice(1)}`);
  await plain.gets(":* QUIT :b.test c.test", ":* QUIT :b.test c.test");
  await carol.send("CONNECT b.test");
  await alice.gets("BATCH +* netjoin b.test c.test", "@batch=* JOIN :#c", "@batch=* JOIN :#c");
  await alice.gets("BATCH -*");
});

Deno.test("a remote operator's SQUIT and CONNECT need AllowRemoteOper", async () => {
  await using strict = await startChain(3);
  const refused = await strict[0].operator("op");
  await refused.does("SQUIT c.test :x").gets(":b.test 481 *");
  await refused.does("CONNECT c.test 1 b.test").gets(":b.test 481 *");

  await using open = await startChain(3, "[Options]\nAllowRemoteOper = yes");
  const op = await open[0].operator("op");
  await op.send("SQUIT c.test :x");
  await eventually(() => assert.deepEqual(open.map(serverCount), [2, 2, 1]));
  await op.send(`CONNECT c.test ${open[2].port} 127.0.0.1 link-secret link-secret b.test`);
  await reach(op, "c.test");
});

Deno.test("the highest connection count includes direct links, while they last", async () => {
  await using hub = await startHub();
  const one = await hub.link("one.test");
  const op = await hub.operator("op");
  has(await op.does("LUSERS"), "250 op :Highest connection count: 2 *");
  await one.close();
  await eventually(() => assert.equal(serverCount(hub), 1));
  await hub.user("al");
  has(await op.does("LUSERS"), "250 op :Highest connection count: 2 *");
});
