// Whatever devices come and go, and whenever the server restarts: every device gets each message
// once and in order, live or by replay.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { CHECKPOINT_MS } from "../../src/features/presence/missed_messages.ts";
import { stage } from "../process/daemon_process.ts";
import { TestClient } from "../support/client.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { ALL_ON, device, leave, startWithPresence, textsIn, withPresence } from "./support.ts";
import { setTimeout as sleep } from "node:timers/promises";

const LOGINS = ["ann@phone", "ann@laptop", "ann", "bob@phone"];
const login = fc.constantFrom(...LOGINS);
const target = fc.constantFrom("#c", "#d", "ann", "bob");

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ kind: fc.constant("talk"), login, target }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("attach"), login, target }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("detach"), login, quits: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant("restart") }) },
);

/** The devices of two always-on accounts, with what each should have got and what it has. */
class Model {
  #clients = new Map();
  #guest;
  #count = 0;
  expected = new Map(LOGINS.map((name) => [name, []]));
  got = new Map(LOGINS.map((name) => [name, []]));

  constructor(server) {
    this.server = server;
  }

  /** A device that is not connected leaves the talking to a guest. */
  async talk({ login, target }) {
    const client = this.#clients.get(login);
    const speaker = client ?? (this.#guest ??= await this.server.user("guest"));
    const text = `${++this.#count}`;
    for (const name of LOGINS) {
      const account = name.split("@")[0];
      const isOwn = client && account === login.split("@")[0];
      const hears = target === account ||
        (name !== login || !client) && (target[0] === "#" || isOwn);
      if (hears) this.expected.get(name).push(text);
    }
    const lines = await speaker.does(`PRIVMSG ${target} :${text}`);
    if (client) this.got.get(login).push(...textsIn(lines));
  }

  /** A guest talks on meanwhile, so that messages fall before, into and after the replay. */
  async attach({ login, target }) {
    if (this.#clients.has(login)) return;
    const attaching = device(this.server, login);
    let isDone = false;
    attaching.catch(() => {}).then(() => isDone = true);
    for (let left = target ? 20 : 0; left > 0 && !isDone; left--) await this.talk({ target });
    const client = await attaching;
    this.got.get(login).push(...textsIn(client.burst));
    this.#clients.set(login, client);
  }

  async detach({ login, quits }) {
    const client = this.#clients.get(login);
    if (!this.#clients.delete(login)) return;
    this.got.get(login).push(...textsIn(await (quits ? leave(client) : client.drain())));
    const { all } = this.server.daemon.sessions;
    await client.close();
    while (all.size > this.#clients.size + Number(this.#guest !== undefined)) await sleep(1);
  }

  async restart() {
    await this.collect();
    this.#clients.clear();
    this.#guest = undefined;
    await this.server.restart();
  }

  async collect() {
    for (const [name, client] of this.#clients) {
      this.got.get(name).push(...textsIn(await client.drain()));
    }
  }
}

Deno.test("every device gets each message once and in order, live or by replay", async () => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 30, maxLength: 40 }),
    async (steps) => {
      await using server = await startWithPresence();
      const model = new Model(server);
      for (const login of LOGINS) {
        const client = await device(server, login);
        await client.does("JOIN #c,#d");
        await leave(client);
      }
      for (const step of steps) await model[step.kind](step);
      for (const login of LOGINS) await model.attach({ login });
      await model.collect();
      assert.deepEqual(model.got, model.expected);
    },
  );
  await fc.assert(property, { ...fuzzRuns(4), endOnFailure: true });
});

Deno.test("after a SIGKILL users are back, and lose nothing that was written", async () => {
  await using place = await stage(withPresence(ALL_ON)("FOLDER"));
  const server = {
    connect: async () =>
      place.owned.use(
        new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: place.port })),
      ),
  };
  const daemon = await place.start();
  const owner = await place.user("ann");
  await owner.does("REGISTER * * sesame", "JOIN #c");
  await leave(owner);
  await leave(await device(server, "ann@phone"));
  const laptop = await device(server, "ann@laptop");
  const cy = await place.user("cy");
  await cy.does("PRIVMSG #c :one");
  await laptop.gets("PRIVMSG #c :one");
  // The daemon is a process of its own, with the system's clock.
  await sleep(CHECKPOINT_MS + 100);
  // A query is answered only when all before it has been written.
  await cy.does("PRIVMSG #c :two", "JOIN #c", "HISTORY #c");
  daemon.signal("SIGKILL");
  await daemon.exited;

  await place.start();
  const phone = await device(server, "ann@phone");
  assert.match(phone.burst.join("\n"), / 353 ann = #c :@ann/);
  assert.deepEqual(textsIn(phone.burst), ["one", "two"]);
  assert(["", "two"].includes(textsIn((await device(server, "ann@laptop")).burst).join()));
});
