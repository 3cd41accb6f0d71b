import assert from "node:assert/strict";
import { compare, RECURRING } from "./support/compare.ts";
import { startDenircd, startNgircd } from "./support/daemons.ts";
import { parseDialogue } from "./support/dialogue.ts";
import { play } from "./support/play.ts";

const read = (path) => Deno.readTextFileSync(new URL(path, import.meta.url));

const dialogues = new Map(
  [...Deno.readDirSync(new URL("dialogues", import.meta.url))]
    .filter(({ name }) => name.endsWith(".txt"))
    .map(({ name }) => [name, parseDialogue(read(`dialogues/${name}`))]),
);

for (const [name, dialogue] of dialogues) {
  Deno.test(`ngIRCd and denircd answer ${name} alike`, async () => {
    await using ours = await startDenircd(dialogue.configuration);
    await using theirs = await startNgircd(dialogue.configuration);
    const [denircd, ngircd] = await Promise.all(
      [ours, theirs].map(({ port }) => play(dialogue, port)),
    );
    const mismatches = compare(dialogue, { ngircd, denircd });
    assert(mismatches.length === 0, `Unstated differences:\n${mismatches.join("\n")}`);
    assert.doesNotMatch(ours.process.output, /Internal error/);
  });
}

Deno.test("docs/ngircd.md lists exactly the differences that the dialogues state", () => {
  const steps = [...dialogues.values()].flatMap(({ steps }) => steps);
  const stated = [
    ...steps.flatMap(({ difference }) => difference?.name ?? []),
    ...RECURRING.map(([name]) => name),
  ];
  const section =
    read("../../docs/ngircd.md").match(/^## Differences in replies$.*?(?=^## |$(?!\n))/ms)[0];
  const listed = [...section.matchAll(/^\| `([a-z-]+)` /gm)].map(([, name]) => name);
  assert.deepEqual(listed.sort(), [...new Set(stated)].sort());
});
