// From `denircd init` to two people in browsers and a WeeChat, who lose nothing on a bad day.
import assert from "node:assert/strict";
import { createHash, X509Certificate } from "node:crypto";
import { runDenircd } from "../accounts/support.ts";
import { Relay } from "../support/relay.ts";
import { eventually } from "../support/waiting.ts";
import { DESKTOP, launchChromium, PHONE, Visitor } from "./support/browser.ts";
import { executable } from "./support/executable.ts";
import { freePort, Peer, tempFolder } from "./support/peer.ts";
import { runWeechat, shows } from "./support/weechat.ts";

const PICTURE = await Deno.readFile(
  new URL("../../src/client/public/icon-192.png", import.meta.url),
);
const PASSWORD = "correct horse";

/** Hands the page a picture, as the clipboard or a drag does. */
function give(visitor, how, name) {
  return visitor.box.evaluate((box, { how, name, bytes }) => {
    const data = new DataTransfer();
    data.items.add(new File([new Uint8Array(bytes)], name, { type: "image/png" }));
    const init = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
    box.dispatchEvent(new (how === "paste" ? ClipboardEvent : DragEvent)(how, init));
  }, { how, name, bytes: [...PICTURE] });
}

const texts = (visitor) => visitor.page.locator(".message .text").allInnerTexts();

Deno.test("two people and a WeeChat talk, are cut off, and miss nothing after a restart", async (t) => {
  await using stack = new AsyncDisposableStack();
  const [folder, home] = [stack.use(await tempFolder()).path, stack.use(await tempFolder()).path];
  const program = await executable();
  const flags = ["--name", "chat.test", "--admin", "root", "--listen", "127.0.0.1"];
  assert.match(await runDenircd(["init", folder, ...flags], "sesame\n", [program]), /^0 /);
  const [https, irc] = [freePort(), freePort()];
  const [web, wire] = [stack.use(await Relay.to(https)), stack.use(await Relay.to(irc))];
  const url = `https://127.0.0.1:${web.port}/`;
  const config = `${folder}/ngircd.conf`;
  const ports = `[SSL]\nPorts = ${irc}\n[Web]\nSSLPorts = ${https}\nURL = ${url}\n`;
  await Deno.writeTextFile(config, ports, { append: true });
  async function start() {
    const daemon = stack.use(new Peer(program, ["--nodaemon", "--config", config]));
    await daemon.logged(/Ready, with/);
    return daemon;
  }
  const daemon = await start();

  const certificate = new X509Certificate(await Deno.readFile(`${folder}/self-signed.pem`));
  const key = createHash("sha256").update(
    certificate.publicKey.export({ type: "spki", format: "der" }),
  );
  const browser = stack.use(
    await launchChromium(`--ignore-certificate-errors-spki-list=${key.digest("base64")}`),
  );
  const ann = await Visitor.open(browser, url, DESKTOP);
  const bob = await Visitor.open(browser, `${url}#lobby`, PHONE);
  const inLobby = (pattern) => shows(home, pattern, "test.#lobby");

  await t.step("all three register, and are in the lobby", async () => {
    await ann.enter("Register", "ann", PASSWORD);
    await bob.enter("Register", "bob", PASSWORD);
    const fingerprint = certificate.fingerprint256.replaceAll(":", "");
    stack.use(
      await runWeechat(home, wire.port, fingerprint, [
        "sasl_username wee",
        "sasl_password weepass",
        "sasl_fail continue",
        "autoreconnect_delay 1",
        'command "/msg NickServ REGISTER weepass"',
      ]),
    );
    await ann.page.locator(".member", { hasText: "wee" }).click();
    await ann.page.getByText("Account wee").waitFor();
    await ann.press("Close");
  });

  await t.step("they talk, reply, react and delete", async () => {
    await ann.box.fill("hel");
    await bob.page.getByText("ann is typing…").waitFor();
    await ann.say("hello **all**\nsecond line");
    await inLobby(/ann\thello all\n.*ann\tsecond line/);
    await bob.actOn("hello all", "Reply");
    await bob.say("hi ann");
    await ann.page.locator(".mention .quote", { hasText: "hello all" }).waitFor();
    await ann.actOn("hi ann", "👍");
    await bob.page.getByRole("button", { name: "👍 1" }).waitFor();
    await bob.say("oops");
    await ann.message("oops").waitFor();
    await bob.actOn("oops", "Delete");
    await bob.press("Delete");
    await ann.message("oops").waitFor({ state: "detached" });
  });

  await t.step("a picture is pasted, and another dropped", async () => {
    for (const [sender, reader, how] of [[ann, bob, "paste"], [bob, ann, "drop"]]) {
      await give(sender, how, `${how}.png`);
      await sender.page.locator(".attached img").waitFor();
      await sender.say(`by ${how}`);
      const picture = reader.page.getByAltText(`${how}.png`);
      await eventually(async () =>
        assert.equal(await picture.evaluate((it) => it.naturalWidth), 192)
      );
      await inLobby(RegExp(`by ${how} ${url}uploads/\\S+/${how}.png`));
    }
  });

  await t.step("they are cut off, and the server restarts", async () => {
    for (const relay of [web, wire]) relay.cut();
    await ann.page.getByText("What you write is sent when").waitFor();
    await ann.say("written offline");
    await ann.page.getByText("Not sent yet").waitFor();
    daemon.signal("SIGTERM");
    await daemon.exited;
    await start();
    const cat = await Visitor.open(browser, `https://127.0.0.1:${https}/`);
    await cat.enter("Guest", "cat");
    await cat.say("while you were out");
    await cat.message("while you were out").waitFor();
    await cat.say("/msg bob just for you");
    await cat.message("just for you").waitFor();
    for (const relay of [web, wire]) relay.mend();
  });

  await t.step("all return by themselves, to everything and to nothing twice", async () => {
    const all = ["hello all\nsecond line", "hi ann", "by paste", "by drop"]
      .concat("while you were out", "written offline");
    const seesAll = (visitor) =>
      eventually(async () => assert.deepEqual((await texts(visitor)).map((it) => it.trim()), all));
    for (const visitor of [ann, bob]) await seesAll(visitor);
    await bob.page.reload();
    await seesAll(bob);
    await bob.page.getByRole("button", { name: "👍 1" }).waitFor();
    await bob.press("Conversations");
    await bob.page.getByRole("link", { name: "cat 1 unread message" }).click();
    await bob.message("just for you").waitFor();
    const [log] = await inLobby(/^[^]*while you were out[^]*written offline[^]*$/);
    assert.deepEqual(log.match(/hi ann|while you were out|written offline/g), [
      all[1],
      ...all.slice(-2),
    ]);
    const kept = await bob.page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
    assert(kept.includes("token") && !kept.includes(PASSWORD));
  });
  assert.deepEqual([...ann.faults, ...bob.faults], []);
});
