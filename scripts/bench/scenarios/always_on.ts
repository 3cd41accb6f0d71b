import { Buffer } from "node:buffer";
import { DatabaseSync } from "node:sqlite";
import { createChannel } from "../../../src/state/channel.ts";
import type { SavedMembership, SavedUser } from "../../../src/store/always_on.ts";
import { savedPart } from "../../../src/store/channels.ts";
import { foldCase } from "../../../src/protocol/fold_case.ts";
import { tempFolder } from "../../../tests/interop/support/peer.ts";
import { registerOne } from "../load/populate.ts";
import { counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { chatLoad } from "./conversations.ts";
import { converse, type Load } from "./converse.ts";

const CHANNELS_EACH = 10;

export function alwaysOn(scale: Scale): Scenario {
  const users = scale(10_000);
  const load = { ...chatLoad(scale), messages: scale(10_000), rate: 1000 };
  return {
    description: `The daemon starts with ${counted(users)} always-on users, each in ` +
      `${CHANNELS_EACH} channels. Then the clients of \`chat\` join those channels, and send ` +
      `${counted(load.messages)} messages, ${counted(load.rate)} a second, with history on. ` +
      "With push, each user has a subscription, and no message names one of them.",
    contestants: [
      { name: "always-on", program: "denircd", run: (trial) => measure(trial, load, users, users) },
      {
        name: "only their accounts",
        program: "denircd",
        baseline: true,
        run: (trial) => measure(trial, load, users, 0),
      },
      {
        name: "always-on with push",
        program: "denircd",
        run: (trial) => measure(trial, load, users, users, true),
      },
    ],
  };
}

async function measure(
  trial: Trial,
  load: Load,
  accounts: number,
  users: number,
  push = false,
): Promise<void> {
  await using folder = await tempFolder();
  // A daemon that root starts changes to another user.
  await Deno.chmod(folder.path, 0o777);
  const path = `${folder.path}/load.db`;
  const settings =
    `[Storage]\nDatabase = ${path}\n[History]\nEnabled = yes\n[Accounts]\nEnabled = yes\n` +
    (users > 0 ? "MultiClient = yes\nAlwaysOn = opt-out" : "") +
    (push ? "\n[Push]\nEnabled = yes" : "");
  await trial.start(settings);
  fill(path, accounts, users, Math.floor(load.clients / load.channelSize!), push);
  const daemon = await trial.start(settings);
  trial.figures["first answer (ms)"] = daemon.startMs;
  trial.figures["started: memory (MiB)"] = trial.memoryMiB;

  const witness = await registerOne(trial.fleet, { door: daemon, nick: "witness" });
  const [, present] = /There are (\d+)/.exec(await witness.ask("LUSERS", / 251 /))!;
  if (Number(present) !== users + 1) throw new Error(`${present} users in place of ${users + 1}`);
  await converse(trial, daemon, load);
}

/** Writes the rows directly, since hashing that many passwords would take most of an hour. */
function fill(
  path: string,
  accounts: number,
  users: number,
  channels: number,
  push: boolean,
): void {
  using database = new DatabaseSync(path, { timeout: 10_000 });
  const insert = (table: string, row: Record<string, string | number>): void => {
    const columns = Object.keys(row);
    const values = Object.values(row).map((it) => typeof it === "string" ? Buffer.from(it) : it);
    database.prepare(`INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => "?")})`).run(
      ...values,
    );
  };
  const [server, now, key] = ["irc.test", Date.now(), "k".repeat(32)];
  const stampOf = (index: number) => ({ time: now - 1000, id: `${index}`.padStart(20, "0") });
  database.exec("BEGIN");
  for (let index = 0; index < accounts; index++) {
    const [id, name] = [`${index}`.padStart(22, "a"), `r${index}`];
    const credentials = { salt: key, iterations: 4096, stored_key: key, server_key: key };
    insert("accounts", { id, folded: name, name, created: now, ...credentials });
    if (index >= users) continue;
    const memberships = Array.from(
      { length: Math.min(CHANNELS_EACH, channels) },
      (_, step) =>
        [
          foldCase(`#c${(index + step) % channels}`),
          step === 0 && index < channels ? "o" : "",
          stampOf(index * CHANNELS_EACH + step),
        ] as SavedMembership,
    );
    const address = `10.0.${index >> 8 & 255}.${index & 255}`;
    const state: SavedUser = {
      ...{ nick: name, username: `~${name}`, realname: `Resident ${index}`, modes: "i" },
      ...{ realHost: address, address, secure: true, channels: memberships },
    };
    insert("always_on", { account: id, server, seen: now, state: JSON.stringify(state) });
    insert("devices", { account: id, device: "", time: now, msgid: "" });
    if (!push) continue;
    // The address rule refuses this endpoint, so nothing could be dialled.
    const subscription = { endpoint: `https://127.0.0.1/${index}`, p256dh: key, auth: key };
    insert("push_subscriptions", {
      account: id,
      ...subscription,
      capabilities: "",
      secure: 1,
      renewed: now,
    });
  }
  for (let index = 0; index < Math.min(channels, users); index++) {
    const state = JSON.stringify(savedPart(createChannel(`#c${index}`, "", stampOf(index))));
    insert("always_on_channels", { server, folded: `#c${index}`, state });
  }
  database.exec("COMMIT");
}
