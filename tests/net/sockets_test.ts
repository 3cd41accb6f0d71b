import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { sendByRing } from "../../src/net/sockets/io_uring.ts";
import { unwrapped } from "../../src/net/sockets/raw_socket.ts";
import { sendOneByOne } from "../../src/net/sockets/send.ts";
import { BATCH_BYTES, BATCH_SIZE, SendBatch } from "../../src/net/sockets/send_batch.ts";
import { openSystemCalls } from "../../src/net/sockets/system_calls.ts";
import { closeQuietly } from "../../src/net/stream.ts";
import { fromOctets, toOctets } from "../../src/protocol/bytes.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { startServer } from "../support/server.ts";
import { assertStalls, readText, writeText } from "./rig.ts";

const libc = openSystemCalls();
const ring = libc && sendByRing(libc, BATCH_SIZE);
const { internalFdSymbol } = Deno[Deno.internal].core;

function test(name, fn, isPossible = true) {
  Deno.test({ name, fn, ignore: !libc || !isPossible, sanitizeResources: true });
}

/** Connections on loopback, each with its two ends. */
async function connections(count) {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const all = [];
  while (all.length < count) {
    const [peer, own] = await Promise.all([Deno.connect(listener.addr), listener.accept()]);
    all.push({ peer, own, descriptor: own[internalFdSymbol] });
  }
  const closeAll = () => all.forEach(({ peer, own }) => [peer, own].forEach(closeQuietly));
  return Object.assign(all, { [Symbol.dispose]: closeAll });
}

/** Adds bytes to a batch, and resolves to those that were not sent. */
function add(batch, descriptor, bytes) {
  return new Promise((resolve) => {
    batch.add({ onSent: (unsent) => resolve(unsent ? fromOctets(unsent) : "") }, descriptor, bytes);
  });
}

/** Calls `writeNow` until it takes no more, and gives the text that it took. */
function fill(stream) {
  let taken = "";
  for (let count = 1, n = 0; count > 0; n++) {
    const text = `${n},`.repeat([1, 90, 20_000, BATCH_BYTES][n % 4]);
    count = stream.writeNow(toOctets(text));
    taken += text.slice(0, count);
  }
  return taken;
}

test("io_uring is used wherever the kernel offers it", () => {
  const params = new Uint32Array(30);
  const SUBMIT_ALL = 1 << 7;
  params[2] = SUBMIT_ALL;
  const descriptor = libc.ringSetup(425n, 1, params);
  libc.close(descriptor);
  assert.equal(ring !== undefined, descriptor >= 0);
});

test("a sandbox that refuses any step of io_uring gets no ring", () => {
  const refusals = {
    ringSetup: -1,
    ringEnter: -1,
    mmap: Deno.UnsafePointer.create(2n ** 64n - 1n),
  };
  for (const [name, result] of Object.entries(refusals)) {
    assert.equal(sendByRing({ ...libc, [name]: () => result }, 8), undefined, name);
  }
});

test(
  "requests that the kernel leaves in the ring are handed back, and never sent later",
  async () => {
    using sockets = await connections(2);
    let most = Infinity;
    const ringEnter = (call, descriptor, requests, ...rest) =>
      libc.ringEnter(call, descriptor, Math.min(requests, most), ...rest);
    const batch = new SendBatch(sendByRing({ ...libc, ringEnter }, BATCH_SIZE));
    const sendToBoth = (text) =>
      Promise.all(sockets.map(({ descriptor }) => add(batch, descriptor, toOctets(text))));
    most = 1;
    assert.deepEqual(await sendToBoth("a"), ["", "a"]);
    most = Infinity;
    assert.deepEqual(await sendToBoth("b"), ["", ""]);
    assert.equal(await readText(sockets[0].peer, 2), "ab");
    assert.equal(await readText(sockets[1].peer, 1), "b");
  },
  ring !== undefined,
);

for (const [way, sendAll] of [["io_uring", ring], ["send", libc && sendOneByOne(libc)]]) {
  test(`by ${way}, each socket of a batch gets its own bytes`, async () => {
    using sockets = await connections(BATCH_SIZE + 20);
    const batch = new SendBatch(sendAll);
    // A length of 0 stands for the same object as the socket before had.
    const length = fc.oneof(fc.constant(0), fc.nat(200), fc.nat(20_000));
    const lengths = fc.array(length, { maxLength: sockets.length, size: "max" });
    const property = fc.asyncProperty(lengths, async (all) => {
      let bytes = toOctets("first");
      const texts = [];
      const unsent = await Promise.all(all.map((length, index) => {
        if (length > 0) bytes = toOctets("".padEnd(length, `${index},`));
        texts.push(fromOctets(bytes));
        return add(batch, sockets[index].descriptor, bytes);
      }));
      for (const [index, text] of texts.entries()) {
        const received = await readText(sockets[index].peer, text.length - unsent[index].length);
        assert(received + unsent[index] === text);
      }
    });
    await fc.assert(property, fuzzRuns(15));
  }, sendAll !== undefined);

  test(
    `by ${way}, a full or a broken socket holds up no other, and gets its bytes back`,
    async () => {
      using sockets = await connections(2);
      const [full, healthy] = sockets;
      const batch = new SendBatch(sendAll);
      let sent = "";
      for (let n = 0, unsent = ""; !unsent; n++) {
        const text = "".padEnd(100_000, `${n},`);
        const results = await Promise.all([
          add(batch, -1, toOctets("nobody")),
          add(batch, full.descriptor, toOctets(text)),
          add(batch, healthy.descriptor, toOctets("hello")),
        ]);
        unsent = results[1];
        assert.deepEqual([results[0], results[2]], ["nobody", ""]);
        assert(text.endsWith(unsent));
        assert.equal(await readText(healthy.peer, 5), "hello");
        sent += text.slice(0, text.length - unsent.length);
      }
      full.own.close();
      assert(await readText(full.peer, Infinity) === sent);
    },
    sendAll !== undefined,
  );
}

test("what `writeNow` took comes before a later write, however slow the reader", async () => {
  using sockets = await connections(1);
  const stream = unwrapped(sockets[0].own);
  const expected = fill(stream) + "last";
  const [received] = await Promise.all([
    readText(sockets[0].peer, expected.length),
    writeText(stream, "last"),
  ]);
  assert(received === expected);
  assert.equal(stream.writeNow(toOctets("again")), 5);
  assert.equal(await readText(sockets[0].peer, 5), "again");
});

test("what `writeNow` took arrives also when the stream is closed next", async () => {
  using sockets = await connections(2);
  const [quick, slow] = sockets.map(({ own }) => unwrapped(own));
  quick.writeNow(toOctets("bye"));
  quick.close();
  assert.equal(quick.writeNow(toOctets("too late")), 0);
  const taken = fill(slow);
  slow.close();
  assert.equal(await readText(sockets[0].peer, Infinity), "bye");
  assert(await readText(sockets[1].peer, Infinity) === taken);
});

test("a stop waits for the last bytes of a client that is no longer read from", async () => {
  await using server = await startServer();
  using peer = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
  while (server.daemon.connectionCount === 0) await sleep(1);
  const [{ queue }] = server.daemon.sessions.all;
  let taken = "";
  for (let more; (more = fill(queue.stream)); await sleep(50)) taken += more;
  // The queue is done, as it is when the socket has accepted its last line.
  queue.close();
  await writeText(peer, "QUIT\r\nPING :ignored\r\n");
  while (server.daemon.connectionCount > 0) await sleep(1);

  server.daemon.stop();
  assert.equal(await Promise.race([server.daemon.stopped, sleep(100, "waits")]), "waits");
  assert((await readText(peer, Infinity)).endsWith(taken));
  assert.equal(await server.daemon.stopped, "exit");
});

test("closing ends a write that waits behind a reader who never reads", async () => {
  using sockets = await connections(1);
  const stream = unwrapped(sockets[0].own);
  fill(stream);
  await assertStalls(stream);
});

test("a send that fails is reported by the next write", async () => {
  using sockets = await connections(1);
  const stream = unwrapped(sockets[0].own);
  sockets[0].peer.close();
  fill(stream);
  await assert.rejects(writeText(stream, "anyone?"));
});
