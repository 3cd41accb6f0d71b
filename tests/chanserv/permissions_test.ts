import assert from "node:assert/strict";
import { registry } from "../../src/features/registry/mod.ts";
import { loggedIn, startWithAccounts } from "../accounts/support.ts";
import { addAccounts, ask } from "./support.ts";

const KEPT = { voice: "v", halfop: "h", op: "o", admin: "a", owner: "q" };

/** `member` is logged in and has +o for the moment, `boss` is an IRC operator without an account. */
const ASKERS = ["guest", "boss", "member", ...Object.keys(KEPT), "founder"];
const from = (least) => ASKERS.slice(ASKERS.indexOf(least));

/** Each line, and who may send it. `tv` keeps +v, `ta` keeps +a, and `tn` nothing. */
const MAY = {
  "INFO #": ASKERS,
  "LIST *": ASKERS,
  "LIST": from("member"),
  "REGISTER #new": from("member"),
  "TRANSFER ACCEPT #": from("member"),
  "AMODE #": from("voice"),
  "AMODE # +v tn": from("halfop"),
  "AMODE # +h tn": from("op"),
  "AMODE # +o tn": from("op"),
  "AMODE # +a tn": from("admin"),
  "AMODE # +q tn": from("owner"),
  "AMODE # -v tv": from("halfop"),
  "AMODE # -a ta": from("admin"),
  "AMODE # +v ta": from("admin"),
  "AMODE # -q founder": [],
  "AMODE # +v founder": [],
  "VOICE #": from("voice"),
  "VOICE # tn": from("halfop"),
  "HALFOP #": from("halfop"),
  "HALFOP # tn": from("op"),
  "OP #": from("op"),
  "OP # tn": from("op"),
  "DEOP #": from("op"),
  "DEOP # tn": from("op"),
  "INVITE #": from("halfop"),
  "UNBAN #": from("halfop"),
  "SET # HISTORY off": ["founder"],
  "SET HISTORY # off": ["founder"],
  "TRANSFER # tn": ["founder"],
  "UNREGISTER #": ["founder"],
  "TAKEOVER # tn": ["boss"],
  "SADROP #": ["boss"],
};

const REFUSAL = /:(Log in to|That is for|That takes|The founder always)/;

Deno.test("who may use which of ChanServ's commands", async () => {
  await using server = await startWithAccounts("MaxChannels = 0");
  await addAccounts(server, ...from("member"), "tn", "tv", "ta");
  const clients = { guest: await server.user("guest"), boss: await server.operator("boss") };
  for (const name of [...from("member"), "tn"]) clients[name] = await loggedIn(server, name);
  const { founder, member, tn } = clients;
  const { registrations } = server.daemon.store;
  const grants = Object.entries({ ...KEPT, tv: "v", ta: "a" }).map(([who, it]) => `+${it} ${who}`);
  const stateOf = async () => [
    await registrations.find("#c"),
    server.daemon.live.network().channels.get("#c").members.toArray(),
  ];
  async function reset() {
    await founder.does("CS UNREGISTER #c");
    await clients.boss.does("CS SADROP #c");
    for (const client of [founder, member, tn]) await client.does("PART #c");
    await founder.does("JOIN #c", "CS REGISTER #c", ...grants.map((it) => `CS AMODE #c ${it}`));
    for (const client of [member, tn]) await client.does("JOIN #c");
    await founder.does("MODE #c +o member");
  }

  await reset();
  let before = await stateOf();
  for (const [pattern, allowed] of Object.entries(MAY)) {
    for (const asker of ASKERS) {
      const line = pattern.replace(/#(?!new)/, "#c");
      const answer = await ask(clients[asker], line);
      assert.equal(!REFUSAL.test(answer), allowed.includes(asker), `${asker}: ${line}\n${answer}`);
      assert.doesNotMatch(answer, /Unknown command|Syntax|Try again|isn't registered/);
      const after = await stateOf().catch(() => undefined);
      if (!allowed.includes(asker)) assert.deepEqual(after, before, `${asker}: ${line}`);
      if (Deno.inspect(after, { depth: 9 }) === Deno.inspect(before, { depth: 9 })) continue;
      await reset();
      before = await stateOf();
    }
  }
});

Deno.test("the table has every command of ChanServ", () => {
  for (const { name } of registry.serviceCommands.filter((it) => it.service === "ChanServ")) {
    assert(Object.keys(MAY).some((line) => `${line} `.startsWith(`${name} `)), name);
  }
});
