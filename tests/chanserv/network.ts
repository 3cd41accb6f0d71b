import assert from "node:assert/strict";
import { QUICK_HASH } from "../accounts/support.ts";
import { named, serverCount } from "../link/network.ts";
import { assertAgreement } from "../link/simulation/describe.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { HISTORY } from "./support.ts";

/** A hub and a leaf with accounts, not yet linked. Without a `database` each has its own file. */
export async function startApart(database) {
  await using stack = new AsyncDisposableStack();
  const config = (name, block) => (folder) =>
    named(name, `${block}[Storage]\nDatabase = ${database ?? `${folder}/denircd.db`}\n`) +
    `[Accounts]\nEnabled = yes\n${HISTORY}`;
  const hub = stack.use(
    await startServer(config("hub.test", serverBlock("leaf.test")), QUICK_HASH),
  );
  const leafConfig = config("leaf.test", serverBlock("hub.test", dialling(hub.port)));
  const options = { ...QUICK_HASH, passive: true };
  const leaf = stack.use(await startServer(leafConfig, options));
  const both = [hub, leaf];
  const count = (servers) =>
    eventually(() => both.forEach((it) => assert.equal(serverCount(it), servers)));
  const agree = () => eventually(() => assertAgreement(both.map((it) => it.daemon.live.network())));
  const owned = stack.move();
  return {
    hub,
    leaf,
    agree,
    link() {
      leaf.daemon.links.connect(leaf.daemon.config.servers[0]);
      return count(2).then(agree);
    },
    split() {
      leaf.daemon.links.disconnect("hub.test", "Split");
      return count(1);
    },
    restartLeaf: () => leaf.stop().then(() => leaf.start(leafConfig, options)),
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}
