// Conflicts between two denircd servers, as dialogues. Those with a store run on SQLite and, from
// tests/interop/, on PostgreSQL.

import assert from "node:assert/strict";
import { reader, say, texts } from "../history/support.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { named, reach, serverCount } from "./network.ts";
import { assertAgreement } from "./simulation/describe.ts";

/**
 * `hub.test` and `leaf.test`, linked. `database` is a URL for both; without it each has a file.
 * `leafOptions` go to the leaf's daemon.
 */
export async function startPair(database, leafOptions = {}) {
  await using stack = new AsyncDisposableStack();
  const config = (name, block) => (folder) =>
    named(
      name,
      `${block}[Storage]\nDatabase = ${database ?? `${folder}/denircd.db`}\n` +
        "[History]\nEnabled = yes\n[Options]\nAllowRemoteOper = yes\nOperCanUseMode = yes",
    );
  const hubConfig = config("hub.test", serverBlock("leaf.test"));
  const hub = stack.use(await startServer(hubConfig));
  const leafConfig = (folder) =>
    config("leaf.test", serverBlock("hub.test", dialling(hub.port)))(folder);
  const options = { passive: true, ...leafOptions };
  const leaf = stack.use(await startServer(leafConfig, options));
  const both = [hub, leaf];
  const agree = () => eventually(() => assertAgreement(both.map((it) => it.daemon.live.network())));
  const count = (servers) =>
    eventually(() => both.forEach((it) => assert.equal(serverCount(it), servers)));
  async function rejoin() {
    leaf.daemon.links.connect(leaf.daemon.config.servers[0]);
    await count(2);
    await agree();
  }
  await rejoin();
  const owned = stack.move();
  return {
    hub,
    leaf,
    agree,
    rejoin,
    split() {
      leaf.daemon.links.disconnect("hub.test", "Split");
      return count(1);
    },
    restartHub: () => hub.stop().then(() => hub.start(hubConfig)),
    restartLeaf: () => leaf.stop().then(() => leaf.start(leafConfig, options)),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

export async function olderChannelWins(database) {
  await using pair = await startPair(database);
  const { hub, leaf } = pair;
  const founder = await reader(hub, "founder");
  await founder.does("JOIN #c", "MODE #c +sik secret", "MODE #c +b mallory", "MODE #c +I friend");
  await founder.does("TOPIC #c :Plans");
  await say(founder, "#c", "before");
  await pair.agree();
  await pair.split();

  const [mallory, friend] = [await reader(leaf, "mallory"), await reader(leaf, "friend")];
  await leaf.joined("#c", mallory, friend);
  await mallory.does("MODE #c +om friend", "MODE #c +b founder", "TOPIC #c :Mine");
  await say(mallory, "#c", "spam");
  await pair.rejoin();
  // The friend is invited, but has shown no key.
  for (const client of [mallory, friend]) {
    const heard = (await client.drain()).join("\n");
    assert.match(heard, new RegExp(`KICK #c ${client.nick} :An older channel`));
    assert.doesNotMatch(heard, /secret|Plans|:founder/);
  }
  await mallory.does("JOIN #c secret").gets("474 *");
  await mallory.does("CHATHISTORY LATEST #c * 9").gets("FAIL CHATHISTORY INVALID_TARGET *");

  await founder.does("MODE #c -k secret");
  await pair.agree();
  await pair.split();
  await friend.does("JOIN #c", "MODE #c +m", "TOPIC #c :Ours");
  await pair.rejoin();
  await friend.gets(
    "MODE #c -om+si friend",
    "MODE #c +b mallory!*@*",
    "MODE #c +I friend!*@*",
    "TOPIC #c :Plans",
  );
  await friend.drain();
  await friend.does("KICK #c founder").gets("482 *");
  await say(founder, "#c", "after");
  await friend.until("PRIVMSG #c :after");
  await eventually(async () => assert.deepEqual(await texts(friend, "LATEST #c * 9"), ["after"]));
  assert.deepEqual(await texts(founder, "LATEST #c * 9"), ["before", "after"]);
}

export async function restartedServerCatchesUp(database) {
  await using pair = await startPair(database);
  const { hub, leaf } = pair;
  const oper = await hub.operator("oper");
  await oper.does("JOIN #c,#gone", "MODE #c +Pk old", "MODE #c +b alice", "MODE #gone +P");
  await pair.agree();
  await pair.split();
  await oper.does("MODE #c +k new", "MODE #c -b alice", "MODE #gone -P", "PART #gone");
  await pair.restartHub();
  await pair.restartLeaf();
  await pair.rejoin();

  const alice = await leaf.user("alice");
  await alice.does("JOIN #c old").gets("475 *");
  await alice.does("JOIN #c new").gets("JOIN *#c");
  await reach(alice, "hub.test");
  await alice.does("MODE #gone").gets("403 *");
}
