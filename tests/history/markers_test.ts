import assert from "node:assert/strict";
import { accountHolder, reader, startWithHistory, withHistory } from "./support.ts";

const MARKERS = "draft/read-marker";
const [EARLY, LATE] = ["timestamp=2020-01-01T00:00:00.000Z", "timestamp=2021-01-01T00:00:00.000Z"];

Deno.test("a guest's marker only advances, comes before NAMES, and goes with the guest", async () => {
  await using server = await startWithHistory();
  const guest = await reader(server, "guest", MARKERS);
  await guest.does("MARKREAD #c").gets("MARKREAD #c *");
  await guest.does(`MARKREAD #c ${LATE}`, `MARKREAD #C ${EARLY}`)
    .gets(`MARKREAD #c ${LATE}`, `MARKREAD #C ${LATE}`);
  await guest.does("JOIN #c").gets("JOIN *", `MARKREAD #c ${LATE}`, "353 *", "366 *");
  await guest.does("QUIT").until("ERROR *");
  const next = await reader(server, "guest", MARKERS);
  assert.deepEqual((await next.does("MARKREAD #c").gets("MARKREAD *")).params, ["#c", "*"]);
});

Deno.test("an account's connections share its markers, over a restart too", async () => {
  await using server = await startWithHistory();
  const desk = await accountHolder(server, "desk", "ann", MARKERS);
  const phone = await accountHolder(server, "phone", "ann", MARKERS);
  const old = await accountHolder(server, "old", "ann");
  const bob = await accountHolder(server, "bob", "bob", MARKERS);
  await desk.does(`MARKREAD &here ${LATE}`, `MARKREAD bob ${LATE}`, `MARKREAD bob ${EARLY}`);
  await phone.gets(`MARKREAD &here ${LATE}`, `MARKREAD bob ${LATE}`);
  for (const client of [phone, old, bob]) await client.getsNothing();

  await server.stop();
  await server.start(withHistory());
  const back = await accountHolder(server, "back", "ann", MARKERS);
  await back.does("JOIN &here").gets("JOIN *", `MARKREAD &here ${LATE}`);
});

Deno.test("bad markers are refused, and one in the future is held back", async () => {
  await using server = await startWithHistory();
  const ann = await accountHolder(server, "ann", "ann", MARKERS);
  await ann.does("MARKREAD").gets("FAIL MARKREAD NEED_MORE_PARAMS *");
  for (const params of ["#c *", "#c timestamp=soon", "#c msgid=1", `#c ${LATE} more`, ":a b"]) {
    await ann.does(`MARKREAD ${params}`).gets("FAIL MARKREAD INVALID_PARAMS *");
  }
  const { params } = await ann.does("MARKREAD #c timestamp=2999-01-01T00:00:00.000Z").gets("MARK*");
  assert(Date.parse(params[1].slice("timestamp=".length)) <= Date.now() + 60_000);
});
