import assert from "node:assert/strict";
import { Fleet } from "../../scripts/bench/load/fleet.ts";
import { Ledger } from "../../scripts/bench/load/ledger.ts";
import { readMark, writeMark } from "../../scripts/bench/load/mark.ts";
import { percentile } from "../../scripts/bench/load/percentile.ts";
import * as populate from "../../scripts/bench/load/populate.ts";
import { talk } from "../../scripts/bench/load/talk.ts";
import { WEB_SOCKET_FRAMES } from "../../scripts/bench/load/web_socket.ts";
import { startServer } from "../support/server.ts";

/** Ann has said messages 0 and 1 to Bob and Cy. Dee sits elsewhere. */
function afterTwoMessages() {
  const [ann, bob, cy, dee] = ["ann", "bob", "cy", "dee"].map((nick) => ({ nick, send() {} }));
  const ledger = new Ledger();
  const [seat] = ledger.seat({ channel: "#c", members: [ann, bob, cy] });
  ledger.seat({ channel: "#other", members: [dee] });
  ledger.say(seat);
  ledger.say(seat);
  return { ledger, ann, bob, cy, dee };
}

Deno.test("the ledger misses a message until its last receiver has it", () => {
  const { ledger, bob, cy } = afterTwoMessages();
  bob.onMark(0);
  bob.onMark(1);
  cy.onMark(0);
  assert.equal(ledger.isSettled(), false);
  assert.equal(ledger.lostBefore(0), undefined);
  assert.match(ledger.lostBefore(Infinity), /message 1 of ann never reached 1 /);
  cy.onMark(1);
  assert.equal(ledger.isSettled(), true);
  assert.equal(ledger.deliveries, 4);
});

Deno.test("the ledger refuses doubled, reordered and stray messages", () => {
  const hearing = (...steps) => () => {
    const clients = afterTwoMessages();
    for (const [nick, number] of steps) clients[nick].onMark(number);
  };
  assert.throws(hearing(["bob", 0], ["bob", 0]), /twice/);
  assert.throws(hearing(["bob", 0], ["cy", 0], ["bob", 0]), /twice/);
  assert.throws(hearing(["bob", 1]), /ahead of an earlier one/);
  assert.throws(hearing(["dee", 0]), /meant for others/);
  assert.throws(hearing(["ann", 0]), /meant for others/);
});

Deno.test("only a message that reached nobody, not even as an echo, can be withdrawn", () => {
  const [ann, bob, bobAgain] = ["ann", "bob", "bob"].map((nick) => ({ nick, send() {} }));
  const ledger = new Ledger();
  const [annSeat, bobSeat] = ledger.seat({ channel: "#c", members: [ann, bob], echoes: true });
  ledger.say(annSeat);
  ledger.say(annSeat);
  ann.onMark(0);
  assert.deepEqual([...ledger.sendersOfUnheard()], [annSeat]);
  assert.equal(ledger.withdrawUnheard(() => false), 0);
  assert.equal(ledger.withdrawUnheard(() => true), 1);
  assert.match(ledger.lostBefore(Infinity), /message 0 of ann never reached 1 /);
  ledger.reseat(bobSeat, bobAgain);
  bobAgain.onMark(0);
  assert.equal(ledger.isSettled(), true);
  assert.throws(() => bobAgain.onMark(1), /message 1/);
});

Deno.test("a mark is read only where it is whole", () => {
  const read = (line) => readMark(new TextEncoder().encode(line), 0, line.length);
  assert.equal(read(`text ${writeMark(20_000_123)}`), 20_000_123);
  for (const line of ["", "=12", "text 0123456789", "text =00000000x"]) {
    assert.equal(read(line), -1);
  }
});

Deno.test("a WebSocket message is taken only once it is whole", () => {
  const bytes = Uint8Array.of(0x81, 2, 65, 66, 0x81, 126, 1, 4, ...Array(260).fill(67));
  for (let filled = 0; filled <= bytes.length; filled++) {
    const taken = [];
    const offset = WEB_SOCKET_FRAMES.split(bytes, filled, (...range) => taken.push(range));
    const whole = [[2, 4], [8, 268]].filter(([, end]) => end <= filled);
    assert.deepEqual([taken, offset], [whole, whole.at(-1)?.[1] ?? 0]);
  }
});

Deno.test("percentiles go by nearest rank", () => {
  const values = Array.from({ length: 200 }, (_, index) => 200 - index);
  assert.deepEqual([50, 99, 100].map((percent) => percentile(values, percent)), [100, 198, 200]);
});

Deno.test("a fleet counts every delivery, in channels and in private", async () => {
  await using server = await startServer();
  using fleet = new Fleet();
  const clients = await populate.register(fleet, populate.arrivals(server, 10));
  const channels = populate.channelsOf(clients, 5);
  await populate.joinRooms(channels);
  const seated = (rooms) => rooms.flatMap((room) => fleet.ledger.seat(room));
  assert.equal((await talk(fleet, seated(channels), 1000)).length, 1000);
  await talk(fleet, seated(populate.pairsOf(clients)), 20, 1000);
  assert.equal(fleet.ledger.deliveries, 1000 * 4 + 20);
});

Deno.test("one dropped client ends the whole fleet, with the reason", async () => {
  await using server = await startServer();
  using fleet = new Fleet();
  const [, bystander] = await populate.register(fleet, populate.arrivals(server, 2));
  const waiting = assert.rejects(bystander.expect(/never/), /u0: was dropped: ERROR/);
  await (await server.operator("op")).does("KILL u0 :out");
  await waiting;
  await assert.rejects(fleet.until("nothing", () => false), /u0: was dropped/);
});

Deno.test("a fleet that counts its dropped clients still ends at a doubled message", async () => {
  await using server = await startServer();
  using fleet = new Fleet();
  const dropped = [];
  fleet.onDrop = ({ nick }) => dropped.push(nick);
  const [, ...members] = await populate.register(fleet, populate.arrivals(server, 3));
  await (await server.operator("op")).does("KILL u0 :out");
  await fleet.until("the drop", () => dropped.length > 0);
  await talk(fleet, fleet.ledger.seat({ members }), 1);
  members[0].send(`PRIVMSG u2 :again ${writeMark(0)}`);
  await assert.rejects(fleet.until("nothing", () => false), /u2: got message 0 twice/);
  assert.deepEqual(dropped, ["u0"]);
});
