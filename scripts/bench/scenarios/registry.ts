import { join as joinPath } from "node:path";
import { foldCase } from "../../../src/protocol/fold_case.ts";
import { createChannel, REGISTERED_IN } from "../../../src/state/channel.ts";
import { withSetting } from "../../../src/state/apply/settings.ts";
import { versionAt } from "../../../src/state/version.ts";
import { loadDriver } from "../../../src/store/load_driver.ts";
import { Store } from "../../../src/store/store.ts";
import { tempFolder } from "../../../tests/interop/support/peer.ts";
import { inTurns, join } from "../load/populate.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { DatabaseSync } from "node:sqlite";

const CLIENTS = 20;
const SMALL = 100;
const KEPT_RANKS = 3;
/** The password of every account that `fillRegistry` makes. */
export const PASSWORD = "benchmark";
const ITERATIONS = 4096;

export function registry(scale: Scale): Scenario {
  const joins = scale(20_000, CLIENTS);
  const filled = (accounts: number, channels: number): Contestant => ({
    name: `${counted(accounts)} accounts, ${counted(channels)} channels`,
    program: "denircd",
    run: (trial) => measure(trial, accounts, channels, joins),
  });
  return {
    description: "The daemon starts on an SQLite file of accounts and registered channels, each " +
      `with a topic, a ban and ${KEPT_RANKS} kept ranks. Then ${CLIENTS} founders join and leave ` +
      `their channels, ${counted(joins)} times in all.`,
    contestants: [
      filled(scale(100_000, SMALL), scale(20_000, SMALL)),
      { ...filled(SMALL, SMALL), baseline: true },
    ],
  };
}

async function measure(
  trial: Trial,
  accounts: number,
  channels: number,
  joins: number,
): Promise<void> {
  const { fleet, figures } = trial;
  await using folder = await tempFolder();
  const path = joinPath(folder.path, "registry.db");
  await fillRegistry(path, accounts, channels, ITERATIONS);
  const door = await trial.start(
    `[Storage]\nDatabase = ${path}\n[Accounts]\nEnabled = yes\nIterations = ${ITERATIONS}`,
  );
  figures["first answer (ms)"] = door.startMs;
  figures["started: memory (MiB)"] = trial.memoryMiB;

  const founders = await Promise.all(Array.from({ length: CLIENTS }, async (_, index) => {
    const client = await fleet.connect(door, `a${index}`);
    const greeting = `PASS a${index}:${PASSWORD}\r\nNICK a${index}\r\nUSER load 0 * :Load`;
    await client.ask(greeting, / (376|422) /);
    // Without its rank, the JOIN would not be the one that is to be measured.
    await client.ask(`JOIN #c${index}\r\nPART #c${index}`, / 353 .*~/);
    await client.ask("PING :joined", /PONG/);
    return client;
  }));
  const each = Math.floor(joins / CLIENTS);
  const { seconds } = await trial.cost(
    "join",
    () =>
      inTurns(founders, CLIENTS, async (client, index) => {
        for (let count = 0; count < each; count++) {
          await join(client, `#c${index}`);
          await client.ask(`PART #c${index}`, / PART /);
        }
      }),
  );
  figures["a JOIN and a PART: CPU (µs)"] = seconds / (each * CLIENTS) * 1e6;
}

/**
 * Makes an SQLite file with the accounts `a0`, `a1`, ... and the registered channels `#c0`, `#c1`,
 * ... An account's id is its number, in 22 digits.
 */
export async function fillRegistry(
  path: string,
  accounts: number,
  channels: number,
  iterations: number,
): Promise<void> {
  addRows(path, await seed(path, channels, iterations), accounts, channels);
}

/** Stores the channels and one account as the daemon does, and gives that account's id. */
async function seed(path: string, channels: number, iterations: number): Promise<string> {
  await using store = await Store.open(await loadDriver(path), {
    mode: "command",
    server: "irc.test",
    alerts: { error: console.error, notice() {} },
    iterations: () => iterations,
  });
  const time = Date.now();
  const settings = Object.entries({
    n: "",
    t: "",
    r: "",
    b: "*!*@spam.example",
    topic: "A topic of about the length that topics have: https://example.org/rules",
    [REGISTERED_IN + store.accounts.realm]: "",
  }).map(([name, value]) => ({
    name,
    add: true,
    value,
    setter: "a0",
    time,
    version: versionAt(time),
  }));
  for (let index = 0; index < channels; index++) {
    const blank = createChannel(`#c${index}`, "", { id: `seed${index}`, time });
    store.channels.save(settings.reduce(withSetting, blank));
  }
  return (await store.accounts.create(foldCase("model"), "model", PASSWORD))!.id;
}

/** Copies the model account, since hashing 100,000 passwords would take minutes. */
function addRows(path: string, model: string, accounts: number, channels: number): void {
  using database = new DatabaseSync(path);
  const upTo = (count: number) =>
    `WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${
      count - 1
    })`;
  const bytes = (expression: string) => `CAST(${expression} AS BLOB)`;
  const id = (number: string) => bytes(`printf('%022d', (${number}) % ${accounts})`);
  const [name, channel] = [bytes("'a' || n"), bytes("'#c' || n")];
  database.exec(`${upTo(accounts)}
    INSERT INTO accounts (id, folded, name, created, salt, iterations, stored_key, server_key)
    SELECT ${id("n")}, ${name}, ${name}, created, salt, iterations, stored_key, server_key
    FROM numbers, accounts WHERE id = ${bytes(`'${model}'`)}`);
  database.exec(`${upTo(channels)}
    INSERT INTO registered_channels (folded, name, registered, founder, history)
    SELECT ${channel}, ${channel}, 0, ${id("n")}, ${bytes("'all'")} FROM numbers`);
  for (let rank = 1; rank <= KEPT_RANKS; rank++) {
    database.exec(`${upTo(channels)}
      INSERT INTO kept_ranks (channel, account, letter, standing, since)
      SELECT ${channel}, ${id(`n + ${rank}`)}, ${bytes("'o'")}, 3, 0 FROM numbers`);
  }
}
