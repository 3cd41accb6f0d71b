// The pages of the web client in Chromium: what they make of hostile text, and who can use them.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import axe from "axe-core";
import { fromText } from "../../src/protocol/bytes.ts";
import { eventually } from "../support/waiting.ts";
import { DESKTOP, PHONE } from "./support/browser.ts";
import { COMMUNITY, PASSWORD, stage } from "./support/web_client.ts";

Deno.test("markup stays text in every field that a user controls", async () => {
  const markup = (field) => `"'><x-evil/id=${field}><img/src=x/onerror=f()>`;
  const channel = "#<x-evil>'\"&amp;";
  await using scene = await stage(`${COMMUNITY}\n[Global]\nMotdPhrase = ${markup("motd")}`);
  const eve = await scene.client("eve");
  await eve.does(`JOIN ${channel}`, `TOPIC ${channel} :${markup("topic")}`);
  const ann = await scene.visit(`#${encodeURIComponent(channel.slice(1))}`);
  const { page } = ann;
  async function isText(...fields) {
    for (const field of fields) await page.getByText(markup(field)).first().waitFor();
    assert.equal(await page.locator("x-evil, [onerror], [href^=javascript]").count(), 0);
  }
  await page.getByText(`You are invited to ${channel}`).waitFor();
  await ann.enter("Register", "ann", PASSWORD);
  await eve.until("JOIN *");

  const { tags } = await eve.does(`PRIVMSG ${channel} :${markup("message")}`).gets("PRIVMSG *");
  const reply = `@+reply=${tags.get("msgid")}`;
  const say = (text) => `PRIVMSG ${channel} :${text}`;
  await eve.does(
    `${reply} ${say(markup("reply"))}`,
    `${reply};+draft/react=<x-evil> TAGMSG ${channel}`,
    say(`\x01ACTION ${markup("action")}\x01`),
    say(`\`${markup("code")}\` \x02\x034,1${markup("bold")}`),
    say("javascript:f() https://tracker.example/uploads/k/a.png"),
    `NOTICE ${channel} :${markup("notice")}`,
    `MODE ${channel} +ob ann <x-evil>!*@*`,
    `INVITE ann #<x-evil>`,
  );
  const gone = await scene.client("gone");
  await gone.does(`JOIN ${channel}`, `PART ${channel} :${markup("part")}`, `JOIN ${channel}`);
  await eve.does(`KICK ${channel} gone :${markup("kick")}`, `AWAY :${markup("away")}`);
  await eve.does(`SETNAME :${markup("realname")}`);
  await isText("topic", "message", "reply", "action", "code", "bold", "notice", "part", "kick");
  await page.getByRole("button", { name: "<x-evil> 1" }).waitFor();
  await ann.say("/whois eve");
  await isText("away");

  await page.locator(".composer input[type=file]")
    .setInputFiles({
      name: `${markup("file")}.txt`.replaceAll("/", ""),
      mimeType: "text/plain",
      buffer: Buffer.from("x"),
    });
  await page.locator(".attached [aria-busy=false]").waitFor();
  await ann.say(markup("own"));
  await ann.box.fill("@e");
  await isText("own");
  await page.locator(".member", { hasText: "eve" }).click();
  await isText();
  await ann.press("Close");
  await ann.press("Channel settings");
  await page.getByRole("dialog").getByText("<x-evil>!*@*").waitFor();
  await ann.press("Close");
  await page.getByRole("link", { name: "Browse channels" }).click();
  await isText("topic");
  await page.locator(".network").click();
  await isText("motd");
  assert.equal(await page.locator("img:not([src='icon.svg'])").count(), 0);
});

Deno.test("axe-core finds no violation on any page, in either theme and size", async () => {
  await using scene = await stage();
  const bob = await scene.client("bob");
  await bob.does("JOIN #c,#locked", "TOPIC #c :See https://example.org", "MODE #locked +i");
  const found = [];
  async function check({ page }, place) {
    await page.evaluate(`globalThis.axe || (() => { ${axe.source} })()`);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
      const { violations, passes } = await page.evaluate("axe.run()");
      assert(passes.some(({ id }) => id === "color-contrast"));
      for (const { id, nodes } of violations) {
        found.push(`${place}, ${colorScheme}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
      }
    }
  }
  const ann = await scene.visit("#c");
  const { page } = ann;
  await ann.press("Register");
  await check(ann, "door");
  await ann.enter("Register", "ann", PASSWORD);
  await bob.until("JOIN *");
  const colors = Array.from({ length: 16 }, (_, code) => `\x03${code} colour`).join("");
  const { tags } = await bob.does(`PRIVMSG #c :ann: #c @ann \`code\` ${colors}`).gets("PRIVMSG *");
  await bob.does(
    fromText(`@+reply=${tags.get("msgid")};+draft/react=👍 TAGMSG #c`),
    `@+reply=${tags.get("msgid")} NOTICE #c :a reply`,
    "MODE #c +o ann",
    "PRIVMSG ann :private",
    "AWAY :out",
  );
  await ann.actOn("a reply", "Reply");
  await ann.box.fill("@b");
  await ann.message("colour").hover({ position: { x: 450, y: 5 }, force: true });
  await check(ann, "channel");
  for (
    const [name, opener] of Object.entries({
      settings: () => ann.press("Settings"),
      rules: () => ann.press("Channel settings"),
      person: () => page.locator(".member", { hasText: "bob" }).click(),
      switcher: () => page.keyboard.press("Control+k"),
      emoji: () => ann.press("Emoji"),
    })
  ) {
    await opener();
    await page.getByRole("dialog").waitFor();
    await check(ann, name);
    await page.keyboard.press("Escape");
    await page.getByRole("dialog").waitFor({ state: "detached" });
  }
  await ann.say("/msg nobody hello");
  await page.getByText("nobody is offline").waitFor();
  await check(ann, "unsent");
  await ann.say("/join locked");
  await page.getByRole("log").getByText("by invitation only").waitFor();
  await check(ann, "outside");
  await page.getByRole("link", { name: "Browse channels" }).click();
  await page.getByText("2 members").waitFor();
  await check(ann, "browser");

  const phone = await scene.visit("#c", PHONE);
  await phone.enter("Log in", "ann", PASSWORD);
  await phone.message("a reply").waitFor();
  await check(phone, "phone");
  await phone.press("Conversations");
  await check(phone, "drawer");
  assert.deepEqual(found, []);
});

Deno.test("the keyboard alone will do, on a server with no accounts, history or uploads", async () => {
  await using scene = await stage("");
  const bob = await scene.client("bob");
  await bob.does("JOIN #one,#two");
  const { page } = await scene.visit("", DESKTOP);
  const { keyboard } = page;
  const focused = (selector) => page.locator(`${selector}:focus`).waitFor();
  const press = async (...keys) => {
    for (const key of keys) await keyboard.press(key);
  };
  await focused("[name=nick]");
  assert.equal(await page.getByRole("button").count(), 1);
  await keyboard.type("ann\n");
  await page.getByRole("heading", { name: "Channels", level: 1 }).waitFor();
  await press("Control+k");
  await focused("[role=combobox]");
  await keyboard.type("#one\n");
  await focused("textarea");
  await page.locator(".member", { hasText: "bob" }).waitFor();
  await press("b", "Tab");
  await keyboard.type("hello\n");
  await bob.until("PRIVMSG #one :bob: hello");
  await bob.does("PRIVMSG #one :first", "PRIVMSG #one :second");
  await page.locator(".message", { hasText: "second" }).waitFor();

  await press("ArrowUp", "ArrowUp", "e");
  await focused("dialog input");
  await keyboard.type("pizza\n");
  await bob.until(fromText("@*react=🍕* TAGMSG #one"));
  await focused(".message");
  assert.equal(await page.getByRole("button", { name: /Delete|Attach/ }).count(), 0);
  await press("r");
  await keyboard.type("answer\n");
  await page.locator(".quote", { hasText: "first" }).waitFor();
  await keyboard.type("/join two\n");
  await page.getByRole("heading", { name: "two", level: 1 }).waitFor();
  await press("Alt+ArrowUp");
  await page.getByRole("heading", { name: "one", level: 1 }).waitFor();
  await focused("textarea");
  await press("Tab", "Tab");
  await focused(".member");
  await press("Enter");
  await focused("dialog button");
  await press("Enter");
  await page.getByPlaceholder("Message bob").waitFor();
  await keyboard.type("psst\n");
  await bob.until("PRIVMSG bob :psst");
});

Deno.test("history loads as one scrolls, and what is in view stays where it is", async () => {
  await using scene = await stage();
  const bob = await scene.client("bob");
  const lines = (from, count) =>
    Array.from({ length: count }, (_, it) => `PRIVMSG #c :line ${from + it}.`);
  await bob.does("JOIN #c", ...lines(0, 450));
  const ann = await scene.visit("#c");
  await ann.enter("Guest", "ann");
  await ann.message("line 449.").waitFor();
  await ann.box.fill("a draft\nof several\nlines");
  await ann.box.pressSequentially(" leaves the newest in view");
  assert.equal(await ann.page.locator(".to-newest").count(), 0);
  const moves = await ann.page.locator(".scroller").evaluate(async (list) => {
    const moves = [];
    const bottom = (row) => row.getBoundingClientRect().bottom;
    for (let steps = 0; list.scrollTop > 0 || !list.querySelector(".beginning"); steps++) {
      if (steps > 300) return "stuck";
      // Later the reader hurries, and is at the very top when a page of history arrives.
      list.scrollTop -= steps < 20 ? 250 : list.scrollTop;
      const row = [...list.querySelectorAll(".message")].find((it) => bottom(it) > 200);
      const before = bottom(row);
      for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
      const moved = bottom(row) - before;
      if (Math.abs(moved) > 1) moves.push(`${row.innerText} by ${moved} at step ${steps}`);
    }
    return moves;
  });
  assert.deepEqual(moves, []);
  await ann.message("line 0.").waitFor();
  assert(await ann.page.locator(".message").count() <= 120);

  await bob.does(...lines(450, 3));
  await ann.press("3 new messages");
  await ann.message("line 452.").waitFor();
  await eventually(async () => assert.equal(await ann.page.locator(".badge").count(), 0));

  // A conversation opens at its first unread message.
  await ann.say("/list");
  await bob.does(...lines(453, 200));
  await ann.page.locator(".badge", { hasText: "99+" }).click();
  await ann.page.locator(".divider.new + .message", { hasText: "line 453." }).waitFor();
  const { y } = await ann.message("line 453.").boundingBox();
  assert(y > 0 && y < DESKTOP.viewport.height);
});
