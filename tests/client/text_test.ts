import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SLASH_SUGGESTIONS } from "../../src/client/chat/slash_commands.ts";
import { complete } from "../../src/client/text/completion.ts";
import { encodeMarks, parseFormatting } from "../../src/client/text/formatting.ts";
import { fragmentOf, nameIn } from "../../src/client/text/route.ts";
import { toSpans, uploadAt } from "../../src/client/text/spans.ts";
import { after } from "./support.ts";

Deno.test("formatting codes become styles", () => {
  assert.deepEqual(parseFormatting("a\x02b\x034,1c\x03,d\x0fe\x0400ff00f"), [
    { text: "a", style: {} },
    { text: "b", style: { bold: true } },
    { text: "c", style: { bold: true, color: "#f00", background: "#000" } },
    { text: ",d", style: { bold: true, color: undefined, background: undefined } },
    { text: "e", style: {} },
    { text: "f", style: { color: "#00ff00", background: undefined } },
  ]);
});

Deno.test("typed marks become codes, but not in code, links, names or sums", () => {
  assert.equal(encodeMarks("**a** *b c*, ~~d~~ _e_"), "\x02a\x02 \x1db c\x1d, \x1ed\x1e \x1de\x1d");
  for (
    const same of ["`*a*`", "2 * 3 * 4", "snake_case_name", "https://x.org/_a_", "*!*@host", "**"]
  ) {
    assert.equal(encodeMarks(same), same);
  }
});

Deno.test("links, channels and code are found", () => {
  const spans = toSpans("see example.org/a, #dev. @bob `x.org` #1\n```js\na\n```");
  assert.deepEqual(spans.filter((it) => it.kind !== "text").map((it) => it.href ?? it.text), [
    "https://example.org/a",
    "#dev",
    "@bob",
    "x.org",
    "a",
  ]);
});

Deno.test("no text makes a link that runs a script, or a colour that is not one", () => {
  const piece = fc.constantFrom(
    ..."javascript: data: file:// https:// // x.org alert(1) \x03 \x04 12 , ; url( ff0000".split(
      " ",
    ),
    " ",
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      for (const { href = "https:", style } of toSpans(pieces.join(""))) {
        assert.match(href, /^(https?|mailto):/);
        for (const color of [style.color, style.background]) {
          assert.match(color ?? "#000", /^(#[\da-f]+|hsl\([\d %]+\))$/);
        }
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("only this server's uploads are shown, and by a path of the page's own", () => {
  const host = "https://chat.example.org/uploads/";
  assert.deepEqual(uploadAt(`${host}k3y/caf%C3%A9.png`, host), {
    path: "uploads/k3y/caf%C3%A9.png",
    name: "café.png",
    kind: "picture",
  });
  const others = ["https://example.org/uploads/k/a.png", `${host}../a.png`, `${host}/x.org/a.png`];
  for (const href of [...others, `${host}k/a.png?x`, `${host}k/%`]) {
    assert(!uploadAt(href, host), href);
  }
  assert.equal(uploadAt(`${host}k/a.svg`, host).kind, "file");
  assert.equal(uploadAt(`${host}k/a.png`, undefined), undefined);
});

Deno.test("a link names one conversation, and can carry no command", () => {
  assert.equal(fragmentOf("#lobby"), "#lobby");
  for (const name of ["#lobby", "##c++", "#/x", "#@x", "#é%", "&local", "#", "ann", "a[b]", "*"]) {
    assert.equal(nameIn(fragmentOf(name)), name);
  }
  for (const bad of ["", "#a,0", "#a%20key", "#a%0D%0AQUIT", "#%", "#@0", "#@$*", "#/channels"]) {
    assert.equal(nameIn(bad), undefined, bad);
  }
});

Deno.test("nicks complete by who spoke last, and commands only at the start", () => {
  const state = after([
    ":s 001 ann :Welcome",
    ":ann!a@h JOIN #c",
    ":s 353 ann = #c :ann bea bob cat",
    ":bob!b@h PRIVMSG #c :hi",
    ":s METADATA cat display-name * :Bastet",
  ]);
  const texts = (typed, isAsked) =>
    complete(state, state.conversations.get("#c"), typed, SLASH_SUGGESTIONS, isAsked)
      .suggestions.map(({ text }) => text);
  assert.deepEqual(texts("hi @b"), ["@bob ", "@bea ", "@cat "]);
  assert.deepEqual([texts("be"), texts("be", true), texts("hi be", true)], [[], ["bea: "], [
    "bea ",
  ]]);
  assert.deepEqual([texts("/to"), texts("a /to"), texts(":piz")], [["/topic "], [], ["🍕 "]]);
});
