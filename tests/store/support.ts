import { loadDriver } from "../../src/store/load_driver.ts";
import { Store } from "../../src/store/store.ts";

export const ALL = { rank: 9, events: true };
export const ROOM = { channel: "#room", incarnation: "first" };

/** A store whose `alerts` collects what operators would be told. */
export async function openStore(location, options = {}) {
  const alerts = [];
  const tell = (message) => alerts.push(message);
  const store = await Store.open(await loadDriver(location), {
    mode: "daemon",
    server: "a.test",
    iterations: () => 4096,
    alerts: { error: tell, notice: tell },
    ...options,
  });
  return Object.assign(store, { alerts });
}

export function temporaryFile() {
  const folder = Deno.makeTempDirSync();
  return {
    folder,
    location: `${folder}/denircd.db`,
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}

export function entry(msgid, time, rest = {}) {
  return {
    conversation: ROOM,
    msgid,
    time,
    kind: "message",
    leastRank: 0,
    payload: msgid,
    ...rest,
  };
}

export async function idsIn(store, conversation = ROOM, view = ALL) {
  const entries = await store.history.query(conversation, view, { kind: "latest" }, 100);
  return entries.map(({ msgid }) => msgid).join(" ");
}

/** Reads a table's column behind the store's back. */
export async function column(location, query) {
  const database = await (await loadDriver(location)).open("command");
  try {
    return (await database.read({ text: query, values: [] })).map((row) => Object.values(row)[0]);
  } finally {
    await database.close();
  }
}
