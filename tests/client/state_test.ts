import assert from "node:assert/strict";
import * as fc from "fast-check";
import { groupReactions, sortedMembers, unreadIn } from "../../src/client/state/queries.ts";
import { toRows } from "../../src/client/state/rows.ts";
import { after, said } from "./support.ts";

const at = (second) => new Date(Date.UTC(2030, 0, 1, 12, 0, second)).toISOString();
const line = (second, rest, tags = "") => `@time=${at(second)};msgid=m${second}${tags} ${rest}`;
const bob = (second, text) => line(second, `:bob!b@h PRIVMSG #c :${text}`);
const page = (lines) => [
  ":irc.test BATCH +h chathistory #c",
  ...lines.map((it) => it.replace("@", "@batch=h;")),
  ":irc.test BATCH -h",
];

const JOINED = after([
  ":irc.test 900 ann ann!a@h ann :Logged in",
  ":irc.test 001 ann :Welcome",
  ":ann!a@h JOIN #c ann :Ann",
  ":irc.test 353 ann = #c :ann!a@h @+bob!b@h cat!c@h",
]);
const channel = (state) => state.conversations.get("#c");
const members = (state) => sortedMembers(channel(state).members).map((it) => it.ranks + it.nick);

Deno.test("members follow joins, ranks, new nicks and departures", () => {
  assert.deepEqual(members(JOINED), ["ovbob", "ann", "cat"]);
  const state = after([
    ":dan!d@h JOIN #c * :Dan",
    ":bob!b@h MODE #c +qk-o DAN key bob",
    ":dan!d@h NICK Eve",
    ":cat!c@h QUIT :bye",
  ], JOINED);
  assert.deepEqual(members(state), ["qEve", "vbob", "ann"]);
  assert.deepEqual(channel(state).modes, { k: "key" });
  assert.equal(channel(after([":bob!b@h KICK #c ann :out"], state)).membership, "outside");
  assert.equal(channel(after([":ann!a@h PART #c"], state)), undefined);
});

Deno.test("events in history are shown, and change nobody's membership", () => {
  const state = after(
    page([line(1, ":bob!b@h KICK #c ann :old"), line(2, ":x!x@h JOIN #c")]),
    JOINED,
  );
  assert.deepEqual(members(state), members(JOINED));
  assert.deepEqual(channel(state).entries.map((it) => it.text), ["removed ann (old)", "joined"]);
});

Deno.test("a conversation is the same however its lines arrive, and however often", () => {
  const react = (second, verb) =>
    line(second, ":cat!c@h TAGMSG #c", `;+reply=m1;+draft/${verb}=👍`);
  const lines = [bob(1, "a"), bob(2, "b"), react(3, "react"), react(4, "unreact"), bob(5, "c")];
  const arrivals = fc.array(fc.tuple(fc.boolean(), fc.subarray(lines)));
  fc.assert(
    fc.property(arrivals, fc.shuffledSubarray(lines, { minLength: lines.length }), (some, all) => {
      const inputs = some.flatMap(([isLive, part]) => isLive ? part : page(part));
      const state = after([...inputs, ...all], JOINED);
      assert.deepEqual(said(state, "#c"), ["bob: a", "bob: b", "bob: c"]);
      assert.deepEqual(groupReactions(channel(state).reactions.get("m1")), []);
    }),
    { seed: 1 },
  );
});

Deno.test("a page that was on its way doesn't bring an erased message back", () => {
  const state = after([bob(1, "oops"), ":bob!b@h REDACT #c m1", ...page([bob(1, "oops")])], JOINED);
  assert.deepEqual(said(state, "#c"), []);
});

Deno.test("unread counts start after the marker, and leave out one's own and events", () => {
  const state = after([
    bob(1, "ann: early"),
    bob(2, "hello \x02ANN\x02!"),
    bob(3, "anna, see https://example.org/ann"),
    line(4, ":ann_!a@h PRIVMSG #c :from my phone, ann", ";account=ann"),
    line(5, ":dan!d@h JOIN #c"),
    `:irc.test MARKREAD #c timestamp=${at(1)}`,
    `:irc.test MARKREAD #c timestamp=${at(0)}`,
  ], JOINED);
  assert.deepEqual(unreadIn(channel(state)), { messages: 2, mentions: 1 });
});

Deno.test("private messages find their talk, which follows a new nick", () => {
  const state = after([
    line(1, ":bob!b@h PRIVMSG ann :hi"),
    line(2, ":ann!a@h PRIVMSG BOB :\x01ACTION waves\x01"),
    line(3, ":bob!b@h PRIVMSG ann :\x01VERSION\x01"),
    line(4, ":bob!b@h NICK rob"),
    line(5, ":bob!b@h PRIVMSG @#c :ops only"),
    line(6, ":irc.test NOTICE ann :from the server"),
  ], JOINED);
  assert.deepEqual([...state.conversations.keys()].sort(), ["#c", "*", "rob"]);
  assert.deepEqual(said(state, "rob"), ["bob: hi", "ann: waves"]);
  assert.deepEqual(said(state, "#c"), ["bob: ops only"]);
});

Deno.test("channels whose names differ outside of ASCII stay apart", () => {
  const state = after([":ann!a@h JOIN #Я", ":ann!a@h JOIN #я"], JOINED);
  assert.equal(state.conversations.size, 3);
});

Deno.test("a guest's profile doesn't pass to the next holder of the nick", () => {
  const named = after([":irc.test METADATA cat display-name * :Cat ✨"], JOINED);
  assert.equal(named.people.get("cat").displayName, "Cat ✨");
  for (const leaving of [":cat!c@h QUIT :bye", ":cat!c@h PART #c", { kind: "offline" }]) {
    const state = after([leaving, ":cat!other@h JOIN #c * :Other"], named);
    assert.equal(state.people.get("cat").displayName, undefined);
  }
});

Deno.test("rows group a speaker's messages and a run of joins, and mark the first unread", () => {
  const { entries } = channel(after([
    bob(1, "a"),
    bob(2, "b"),
    bob(3, "c"),
    line(4, ":x!x@h JOIN #c"),
    line(5, ":y!y@h JOIN #c"),
    bob(6, "d"),
    bob(900, "e"),
  ], JOINED));
  const shapes = toRows(entries, Date.parse(at(2))).map((row) =>
    row.movements?.length ?? (row.startsUnread ? "new" : row.continues ? "more" : "first")
  );
  assert.deepEqual(shapes, ["first", "more", "new", 2, "first", "first"]);
});

Deno.test("no line from the server throws", () => {
  const commands = `PRIVMSG NOTICE TAGMSG REDACT MARKREAD JOIN PART KICK QUIT NICK TOPIC MODE CAP
    INVITE AWAY ACCOUNT CHGHOST METADATA BATCH FAIL 001 005 324 332 353 354 761 766 900 constructor`;
  const word = fc.constantFrom("#c", "ann", "bob", "*", "+h", "-h", "chathistory", "+o", "LS", ":");
  const odd = fc.tuple(
    fc.constantFrom("", "@batch=h ", ":bob!b@h ", ":ann!a@h ", "@time=x :irc.test "),
    fc.constantFrom(...commands.split(/\s+/)),
    fc.array(word, { maxLength: 4 }),
  ).map(([start, command, words]) => `${start}${command} ${words.join(" ")}`);
  const check = (lines) =>
    assert(after(lines, JOINED).conversations.every((it) => toRows(it.entries, 0)));
  fc.assert(fc.property(fc.array(odd, { maxLength: 30 }), check), { seed: 1, numRuns: 300 });
});
