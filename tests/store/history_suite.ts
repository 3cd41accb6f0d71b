import assert from "node:assert/strict";
import * as fc from "fast-check";
import { guestParty } from "../../src/store/conversation.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { until } from "../support/waiting.ts";
import { ALL, column, entry, idsIn, openStore, ROOM } from "./support.ts";

const party = (name) => ({ id: `id-${name}`, name });
const between = (...parties) => ({ parties });

/** What a range selects from entries in order, worked out the slow way. */
function select(entries, range, limit) {
  const at = (anchor) => "time" in anchor ? anchor : entries.find((e) => e.msgid === anchor.msgid);
  const compare = (a, b) =>
    a.time - b.time || (a.msgid && b.msgid ? (a.msgid > b.msgid) - (a.msgid < b.msgid) : 0);
  const after = (list, anchor) => list.filter((e) => compare(e, at(anchor)) > 0);
  const before = (list, anchor) => list.filter((e) => compare(e, at(anchor)) < 0);
  const { kind, anchor, from, to } = range;
  if (kind === "latest") return after(entries, range.after).slice(-limit);
  if (kind === "before") return before(entries, anchor).slice(-limit);
  if (kind === "after") return after(entries, anchor).slice(0, limit);
  if (kind === "around") {
    const middle = before(entries, anchor).length - Math.floor(limit / 2);
    const start = Math.max(0, Math.min(middle, entries.length - limit));
    return entries.slice(start, start + limit);
  }
  return compare(at(from), at(to)) < 0
    ? before(after(entries, from), to).slice(0, limit)
    : before(after(entries, to), from).slice(-limit);
}

export function historySuite(test) {
  test("every range selects by time, then by the bytes of the id", async (store) => {
    const ids = ["B", "_", "a", "\xe9"];
    const entries = [10, 20, 30].flatMap((time) => ids.map((id) => entry(id + time, time)));
    for (const each of entries.toReversed()) store.history.record(each);
    const anchor = fc.oneof(
      fc.record({ time: fc.constantFrom(5, 10, 15, 20, 30, 35) }),
      fc.constantFrom(...entries.map(({ msgid }) => ({ msgid }))),
    );
    const kind = fc.constantFrom("latest", "before", "after", "around", "between");
    const range = fc.record({ kind, anchor, after: anchor, from: anchor, to: anchor });
    await fc.assert(
      fc.asyncProperty(range, fc.integer({ min: 1, max: 14 }), async (range, limit) => {
        const found = await store.history.query(ROOM, ALL, range, limit);
        const ids = (list) => list.map(({ msgid }) => msgid);
        assert.deepEqual(ids(found), ids(select(entries, range, limit)));
      }),
      fuzzRuns(300),
    );
    const unknown = { kind: "after", anchor: { msgid: "none" } };
    assert.deepEqual(await store.history.query(ROOM, ALL, unknown, 5), []);
  });

  test("all bytes come back, and none is read as SQL", async (store) => {
    const payload = String.fromCharCode(...Array(256).keys());
    const conversation = { channel: "#'?$1\xff;--", incarnation: "\0" };
    const stored = { msgid: "'?", time: 1.7e12, kind: "event", leastRank: 2, sender: "s", payload };
    store.history.record({ ...stored, conversation });
    store.history.record(entry("empty", 1, { payload: "" }));
    assert.deepEqual(await store.history.find(conversation, ALL, "'?"), stored);
    assert.equal((await store.history.find(ROOM, ALL, "empty")).payload, "");
  });

  test("entries are written unasked, and a close loses none", async (store, location) => {
    store.history.record(entry("first", 1));
    await until(() => store.backlog === 0);
    for (let n = 0; n < 4500; n++) store.history.record(entry(`m${n}`, n));
    await store.close();
    assert.deepEqual(await column(location, "SELECT count(*) FROM history"), [4501]);
  });

  test("a read sees what was recorded while a batch was being written", async (store) => {
    const reads = ["a", "b", "c"].map((id, time) => {
      store.history.record(entry(id, time));
      return store.history.find(ROOM, ALL, id);
    });
    assert.deepEqual((await Promise.all(reads)).map(({ msgid }) => msgid), ["a", "b", "c"]);
  });

  test("an absurd id or time does not block the backlog", async (store) => {
    store.history.record(entry("x".repeat(4000), 1));
    store.history.record(entry("nan", NaN));
    store.history.record(entry("fine", 1));
    assert.equal(await idsIn(store), "fine");
  });

  test("a view hides events and higher ranks", async (store) => {
    store.history.record(entry("plain", 1));
    store.history.record(entry("join", 2, { kind: "event" }));
    store.history.record(entry("ops", 3, { leastRank: 3 }));
    const member = { rank: 0, events: false };
    assert.equal(await idsIn(store, ROOM, member), "plain");
    assert.equal(await idsIn(store, ROOM, { rank: 2, events: true }), "plain join");
    assert.equal(await idsIn(store, ROOM, { rank: 3, events: false }), "plain ops");
    assert.equal(await store.history.find(ROOM, member, "ops"), undefined);
    assert.equal(await store.history.latestTime(ROOM, member), 1);
  });

  test("incarnations stay apart until they are merged", async (store) => {
    const [anew, ended] = ["second", "ended"].map((incarnation) => ({ ...ROOM, incarnation }));
    store.history.record(entry("old", 1));
    store.history.record(entry("secret", 2, { conversation: ended }));
    store.history.record(entry("new", 3, { conversation: anew }));
    assert.equal(await idsIn(store, anew), "new");
    assert.equal(await store.history.find(anew, ALL, "old"), undefined);
    assert.equal(await store.history.redact(anew, "old"), false);
    store.history.record(entry("late", 4, { conversation: anew }));
    store.history.merge(anew, ROOM.incarnation);
    assert.equal(await idsIn(store), "old new late");
  });

  test("an id is stored once in a conversation, and stays redacted", async (store, location) => {
    const other = { ...ROOM, channel: "#other" };
    for (const conversation of [ROOM, ROOM, other]) {
      store.history.record(entry("quit", 1, { conversation }));
    }
    assert.deepEqual([await idsIn(store), await idsIn(store, other)], ["quit", "quit"]);
    assert.equal(await store.history.redact(ROOM, "quit"), true);
    assert.equal(await store.history.redact(ROOM, "quit"), false);
    store.history.record(entry("quit", 1));
    assert.equal(await idsIn(store), "");
    assert.deepEqual(await column(location, "SELECT count(payload) FROM history"), [1]);
  });

  test("a line without an id is stored once, and a repeated one twice", async (store, location) => {
    await using second = await openStore(location, { mode: "command" });
    const see = (server, serverRun, msgid, time) =>
      server.history.record(entry(msgid, time, { copyKey: { digest: "lol", serverRun } }));
    see(store, "a", "a1", 1000);
    see(store, "a", "a2", 1001);
    await store.flush();
    for (const [n, time] of [990, 1010, 1020].entries()) see(second, "b", `b${n + 1}`, time);
    see(second, "b", "b1", 990);
    await second.flush();
    see(store, "a", "a3", 1030);
    see(store, "c", "c1", 1005);
    see(store, "c", "much-later", 100_000);
    store.history.record(entry("b1", 990));
    assert.equal(await idsIn(store), "a1 a2 b3 much-later");
    assert.equal((await second.history.find(ROOM, ALL, "b2")).msgid, "a2");
    await second.history.redact(ROOM, "b1");
    assert.equal(await idsIn(store), "a2 b3 much-later");
  });

  test("correspondents are listed by their latest message", async (store) => {
    const [ann, bob, guest] = [party("ann"), party("bob"), guestParty("Cy")];
    store.history.record(entry("1", 10, { conversation: between(ann, bob) }));
    store.history.record(entry("2", 20, { conversation: between(guest, ann) }));
    store.history.record(entry("3", 30, { conversation: between(bob, ann) }));
    store.history.record(entry("4", 40, { conversation: between(ann, ann) }));
    const list = async (...args) =>
      (await store.history.correspondents(...args)).map(({ name, time }) => name + time).join();
    assert.equal(await idsIn(store, between(ann, bob)), "1 3");
    assert.equal(await idsIn(store, between(ann, party("cy"))), "");
    assert.equal(await list(ann.id, 0), "Cy20,bob30,ann40");
    assert.equal(await list(ann.id, 30), "ann40");
    assert.equal(await list(guest.id, 0), "");
  });

  test("a page is filled past refused entries, from all its conversations", async (store) => {
    const ann = party("ann");
    const conversations = [between(ann, { ...party("bob"), nick: "Bob_" }), between(ann, ann)];
    for (let n = 0; n < 1200; n++) {
      store.history.record(entry(`m${n}`, n, { conversation: conversations[n % 2] }));
    }
    const page = async (range, limit) => {
      const accepts = ({ time }) => time % 399 === 0;
      const found = await store.history.page({ conversations, view: ALL, range, limit, accepts });
      return [found.entries.map(({ time }) => time).join(), found.isLast];
    };
    assert.deepEqual(await page({ kind: "latest" }, 3), ["399,798,1197", false]);
    assert.deepEqual(await page({ kind: "latest" }, 4), ["0,399,798,1197", true]);
    assert.deepEqual(await page({ kind: "after", anchor: { msgid: "m1" } }, 2), ["399,798", false]);
    const called = await store.history.correspondentsCalled(ann.id, "BOB_");
    assert.deepEqual(called.map(({ id, name }) => [id, name]), [[party("bob").id, "Bob_"]]);
  });

  test("expired entries are hidden at once, and deleted by a sweep", async (store, location) => {
    for (let n = 0; n < 1500; n++) store.history.record(entry(`old${n}`, n));
    store.history.record(
      entry("dm", 1, { conversation: between(party("a"), { ...party("b"), nick: "b_" }) }),
    );
    store.history.record(entry("new", Date.now()));
    store.history.retentionDays = 1;
    assert.equal(await idsIn(store), "new");
    await store.sweep();
    assert.deepEqual(await column(location, "SELECT msgid FROM history"), ["new"]);
    assert.deepEqual(await column(location, "SELECT owner FROM correspondents"), []);
    assert.deepEqual(await column(location, "SELECT owner FROM correspondent_nicks"), []);
  });
}
