import assert from "node:assert/strict";
import { TestClient } from "../../support/client.ts";
import { launchChromium, Visitor } from "./browser.ts";
import { startDenircd } from "./daemons.ts";
import { freePort } from "./peer.ts";

export const COMMUNITY =
  `[Storage]\nDatabase = chat.db\n[Accounts]\nEnabled = yes\nMultiClient = yes
[History]\nEnabled = yes\n[Uploads]\nFolder = uploads`;
export const PASSWORD = "correct horse";

/** The executable, Chromium, and a way to add plain clients. `settings` may be a function of the folder. */
export async function stage(settings = COMMUNITY) {
  await using stack = new AsyncDisposableStack();
  const webPort = freePort();
  const { port } = stack.use(
    await startDenircd(({ folder }) =>
      `[Web]\nPorts = ${webPort}\n${settings.call ? settings(folder) : settings}`
    ),
  );
  const browser = stack.use(await launchChromium());
  const visitors = [];
  stack.defer(() => assert.deepEqual(visitors.flatMap(({ faults }) => faults), []));
  const scene = stack.move();
  const url = `http://127.0.0.1:${webPort}/`;
  return Object.assign(scene, {
    url,
    async visit(fragment, options) {
      visitors.push(await Visitor.open(browser, url + fragment, options));
      return visitors.at(-1);
    },
    async client(nick, ...capabilities) {
      const client = scene.use(new TestClient(await Deno.connect({ hostname: "127.0.0.1", port })));
      await client.register(nick, {
        capabilities: ["message-tags", "echo-message", ...capabilities],
      });
      return client;
    },
  });
}
