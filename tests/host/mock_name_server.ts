import { createSocket } from "node:dgram";
import { Buffer } from "node:buffer";

const TYPES = { 1: "A", 12: "PTR", 28: "AAAA" };

const encodeName = (name) =>
  Buffer.from(
    `${name}.`.split(".").map((l) => String.fromCharCode(l.length) + l).join(""),
    "latin1",
  );

const ENCODERS = {
  A: (address) => Buffer.from(address.split(".").map(Number)),
  AAAA: (fullAddress) => Buffer.from(fullAddress.replaceAll(":", ""), "hex"),
  PTR: encodeName,
};

function answer(query, records) {
  const labels = [];
  let at = 12;
  for (; query[at]; at += query[at] + 1) {
    labels.push(query.toString("latin1", at + 1, at + 1 + query[at]));
  }
  const code = query.readUInt16BE(at + 1);
  const values = records[`${TYPES[code]} ${labels.join(".").toLowerCase()}`] ?? [];
  const header = [query[0], query[1], 0x85, values.length ? 0x80 : 0x83, 0, 1, 0, values.length];
  const answers = values.map(ENCODERS[TYPES[code]]).map((data) =>
    Buffer.from([0xc0, 12, 0, code, 0, 1, 0, 0, 0, 0, 0, data.length, ...data])
  );
  return Buffer.concat([
    Buffer.from([...header, 0, 0, 0, 0]),
    query.subarray(12, at + 5),
    ...answers,
  ]);
}

/**
 * A name server on loopback for `{"PTR name": [value]}`. With no records it never answers.
 * `delayOf` gives the ms that the answer to the nth query takes; with Infinity the query is lost.
 */
export async function mockNameServer(records?, delayOf = (_n, _type) => 0) {
  const timers = [];
  let queries = 0;
  const socket = createSocket("udp4");
  socket.on("message", (query, from) => {
    const delay = delayOf(++queries, TYPES[query.readUInt16BE(query.indexOf(0, 12) + 1)]);
    if (!records || delay === Infinity) return;
    timers.push(
      setTimeout(() => socket.send(answer(query, records), from.port, from.address), delay),
    );
  });
  await new Promise((resolve) => socket.bind(0, "127.0.0.1", resolve));
  return {
    address: { ipAddr: "127.0.0.1", port: socket.address().port },
    [Symbol.asyncDispose]: () => {
      timers.forEach(clearTimeout);
      return new Promise((resolve) => socket.close(resolve));
    },
  };
}
