/** Checks the parser against ircdocs/parser-tests: `deno test -A THIS_FILE -- FOLDER`. */
import assert from "node:assert/strict";
import { parse } from "@std/yaml/parse";
import { formatMessage } from "../src/protocol/format_message.ts";
import { matchesMask, splitUserMask } from "../src/protocol/masks.ts";
import { parseMessage } from "../src/protocol/parse_message.ts";

function testVectors(name, check) {
  Deno.test(`the parser agrees with ${name}.yaml`, () => {
    const { tests } = parse(Deno.readTextFileSync(`${Deno.args[0]}/${name}.yaml`));
    assert.ok(tests.length > 0);
    tests.forEach(check);
  });
}

function toMessage({ tags, source, verb, params = [] }) {
  return { tags: tags && new Map(Object.entries(tags)), source, command: verb, params };
}

testVectors("msg-split", ({ input, atoms }) => {
  assert.deepEqual(parseMessage(input), toMessage(atoms));
});

testVectors("msg-join", ({ atoms, matches }) => {
  const line = formatMessage({ ...toMessage(atoms), bare: true });
  assert.ok(matches.includes(line), line);
});

testVectors("mask-match", ({ mask, matches, fails }) => {
  assert.deepEqual([...matches, ...fails].filter((text) => matchesMask(mask, text)), matches);
});

testVectors("userhost-split", ({ source, atoms: { nick = "", user = "", host = "" } }) => {
  assert.deepEqual(splitUserMask(source), { nick, username: user, host });
});
