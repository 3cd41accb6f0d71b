// A browser reaches the web port through haproxy, under a sub-path.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";
import { addAccount, QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { startWeb } from "../web/support.ts";
import { freePort, Peer, requirePeer } from "./support/peer.ts";

/** Gives a page that has loaded `/chat/`. `rule` is what haproxy does to a request. */
async function openBehindProxy(stack, rule) {
  const front = freePort();
  const url = `http://127.0.0.1:${front}/chat/`;
  const settings = (folder) =>
    `URL = ${url}\n[Proxy]\nTrusted = 127.0.0.1\n${withAccounts()(folder)}` +
    `[Uploads]\nFolder = ${folder}/uploads\nMaxFileMiB = 1`;
  const server = stack.use(await startWeb(settings, QUICK_HASH));
  await addAccount(server, "al");
  await Deno.writeTextFile(
    `${server.folder}/haproxy.cfg`,
    `listen chat
  mode http
  timeout connect 30s
  timeout client 30s
  timeout server 30s
  bind 127.0.0.1:${front}
  option forwardfor
  http-request deny unless { path_beg /chat }
  ${rule}
  server denircd 127.0.0.1:${server.webPort}
`,
  );
  const haproxy = new Peer(requirePeer("haproxy"), ["-db", "-f", `${server.folder}/haproxy.cfg`]);
  await stack.use(haproxy).listening(front);
  const browser = await chromium.launch({
    executablePath: requirePeer("chromium"),
    args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  stack.defer(() => browser.close());
  const page = await browser.newPage();
  const refused = [];
  page.on("response", (it) => it.status() >= 400 && refused.push(it.url()));
  await page.goto(url);
  assert.deepEqual(refused, []);
  return page;
}

/** Runs in the page: uses each thing that a client needs of the port. */
async function useEverything() {
  const upload = (body) =>
    fetch("uploads/", {
      method: "POST",
      body,
      headers: { Authorization: `Basic ${btoa("al:sesame")}` },
    });
  const linkTo = async (body) => (await upload(body)).headers.get("Location");

  const socket = new WebSocket(location.href.replace("http", "ws"));
  socket.onopen = () => socket.send("CAP LS");
  const greeting = await new Promise((resolve) => socket.onmessage = ({ data }) => resolve(data));
  const canvas = new OffscreenCanvas(7, 7);
  canvas.getContext("2d");
  const picture = Object.assign(new Image(), { src: await linkTo(await canvas.convertToBlob()) });
  await picture.decode();
  const markup =
    "<svg xmlns='http://www.w3.org/2000/svg'><script>document.title='ran'</script></svg>";
  const types = ["text/html", "image/svg+xml", "text/plain", "image/png"];
  return {
    greeting,
    width: picture.naturalWidth,
    scope: (await navigator.serviceWorker.register("service_worker.js")).scope,
    tooLarge: (await upload(new Uint8Array(2 << 20))).status,
    links: await Promise.all(types.map((type) => linkTo(new Blob([markup], { type })))),
  };
}

for (
  const [how, rule] of [["leaves", ""], ["takes off", "http-request replace-path /chat(/.*) \\1"]]
) {
  Deno.test(`a browser chats and uploads behind a proxy that ${how} the sub-path`, async () => {
    await using stack = new AsyncDisposableStack();
    const page = await openBehindProxy(stack, rule);
    const { greeting, width, scope, tooLarge, links } = await page.evaluate(useEverything);
    assert.match(greeting, / CAP \* LS /);
    assert.deepEqual([width, tooLarge], [7, 413]);
    assert.match(scope, /\/chat\/$/);

    const outcomes = [];
    for (const link of links) {
      const shown = page.goto(link).then(() => page.evaluate(() => document.contentType));
      outcomes.push(await shown.catch(({ message }) => /Download/.exec(message)?.[0] ?? message));
      assert.notEqual(await page.title(), "ran");
    }
    assert.deepEqual(outcomes, ["Download", "Download", "text/plain", "image/png"]);
  });
}
