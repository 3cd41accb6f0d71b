import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { GRACE_MS, SWEEP_MS } from "../../src/features/uploads/expiry.ts";
import { nameFor } from "../../src/features/uploads/file_names.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { TestClock } from "../support/clock.ts";
import { eventually } from "../support/waiting.ts";
import { sendRaw, startWeb } from "./support.ts";

const MIB = 2 ** 20;
const DAY_MS = 86_400_000;
const basic = (name, secret = "password") => `Basic ${btoa(`${name}:${secret}`)}`;

/** A server with the accounts al and bo. `extra` continues the section [Uploads]. */
async function startUploads(extra = "", web = "") {
  const clock = new TestClock();
  const settings = (more) => (folder) =>
    `${web}\n${withAccounts("")(folder)}\n[Uploads]\nFolder = ${folder}/up\n${more}`;
  const server = await startWeb(settings(extra), { ...QUICK_HASH, clock });
  for (const name of ["al", "bo"]) await server.daemon.accounts.create(name, name, "password");
  const as = (name, method, path, body, headers) =>
    server.ask(path, { method, body, headers: { Authorization: basic(name), ...headers } });
  return Object.assign(server, {
    clock,
    as,
    settings: (more = extra) => server.withPort(settings(more)),
    files: () => readdirSync(`${server.folder}/up`),
    /** Gives the path of the new file, or else the status. */
    async upload(name, body, headers, path = "/uploads/") {
      const answer = await as(name, "POST", path, body, headers);
      return answer.status === 201 ? new URL(answer.headers.location).pathname : answer.status;
    },
    status: async (path) => (await server.ask(path)).status,
    /** Sends the head of an upload, and leaves the body to the test. */
    begin: (name, ...headers) =>
      sendRaw(
        server.webPort,
        ["POST /uploads/ HTTP/1.1", `Authorization: ${basic(name)}`, ...headers, "\r\n"].join(
          "\r\n",
        ),
      ),
    async restart(text = server.settings()) {
      await server.stop();
      await server.start(text, { ...QUICK_HASH, clock });
    },
  });
}

const described = (type, name) => ({
  "Content-Type": type,
  "Content-Disposition": `attachment; filename="${name}"`,
});

Deno.test("an account uploads to the address in 005, and anyone with the link fetches", async () => {
  await using server = await startUploads("", "URL = https://example.org/chat/");
  const client = await server.connect();
  await client.send("NICK di", "USER di 0 * :x");
  const url = "https://example.org/chat/uploads/";
  await client.until(`005 * draft/FILEHOST=${url} *`);
  assert.equal((await server.ask("/chat/uploads/", { method: "OPTIONS" })).status, 204);

  const picture = randomBytes(3 * MIB);
  const path = await server.upload(
    "AL",
    picture,
    described("image/png", "cat.png"),
    "/chat/uploads",
  );
  assert.match(path, /^\/chat\/uploads\/[\da-f]{32}\/cat\.png$/);
  await server.restart();
  const { bytes, headers } = await server.ask(path);
  assert(bytes.equals(picture));
  assert.equal(headers["content-type"], "image/png");
  const head = await server.ask(path, { method: "HEAD" });
  assert.deepEqual([head.headers["content-length"], head.text], [`${3 * MIB}`, ""]);
  assert.equal(await server.status(path.replace(".png", ".exe")), 404);
  assert.equal(await server.status("/chat/uploads/"), 405);
});

Deno.test("a player may ask for a part", async () => {
  await using server = await startUploads();
  const path = await server.upload("al", "0123456789");
  for (
    const [range, ...expected] of [
      ["2-4", 206, "bytes 2-4/10", "234"],
      ["7-", 206, "bytes 7-9/10", "789"],
      ["-2", 206, "bytes 8-9/10", "89"],
      ["8-99", 206, "bytes 8-9/10", "89"],
      ["0-1,3-4", 200, undefined, "0123456789"],
      ["10-", 416, "bytes */10", "The range is outside the file\n"],
    ]
  ) {
    const { status, headers, text } = await server.ask(path, {
      headers: { Range: `bytes=${range}` },
    });
    assert.deepEqual([status, headers["content-range"], text], expected);
  }
});

Deno.test("only pictures, audio, video and plain text are served as such", async () => {
  await using server = await startUploads();
  for (
    const [type, name, served] of [
      ["text/html", "a.html", "application/octet-stream attachment"],
      ["image/svg+xml", "a.svg", "application/octet-stream attachment"],
      ["application/pdf", "a.pdf", "application/octet-stream attachment"],
      ["text/javascript", "a.js", "application/octet-stream attachment"],
      ["text/plain", "a.html", "text/plain; charset=utf-8 inline"],
      ["text/html", "a.png", "image/png inline"],
      ["application/octet-stream", "a.MP4", "video/mp4 inline"],
      ["audio/ogg; codecs=opus", "a", "audio/ogg inline"],
    ]
  ) {
    const { headers } = await server.ask(
      await server.upload("al", "<script>", described(type, name)),
    );
    const disposition = headers["content-disposition"].split(";")[0];
    assert.equal(`${headers["content-type"]} ${disposition}`, served);
    assert.equal(headers["x-content-type-options"], "nosniff");
    assert.match(headers["content-security-policy"], /^default-src 'none';(?!.*script).*sandbox/);
  }
});

Deno.test("a file's name is safe in a path and in a link", () => {
  for (
    const [disposition, name] of [
      [undefined, "file"],
      ['inline; filename="../../etc/passwd"', "passwd"],
      ['inline; filename=".."', "file"],
      ['inline; filename="my \\"cat\\" (1).png"', "my_cat_1_.png"],
      ["inline; filename=a.txt; filename*=UTF-8''gr%C3%BC%C3%9Fe%0D%0A.txt", "grüße_.txt"],
      ["inline; filename*=utf-8''a%E2%80%AEgnp.exe%ff%", "a_gnp.exe"],
      [`inline; filename=${"x".repeat(500)}.png`, `${"x".repeat(96)}.png`],
    ]
  ) assert.equal(nameFor({ "content-disposition": disposition }), name);
});

Deno.test("guests, guessers and the banned can't upload", async () => {
  await using server = await startUploads("[Limits]\nMaxPenaltyTime = -1");
  const post = (headers) => server.ask("/uploads/", { method: "POST", body: "x", headers });
  assert.match((await post({})).headers["www-authenticate"], /^Basic/);
  assert.equal((await post({ Origin: "null" })).headers["www-authenticate"], undefined);
  await server.reload(server.settings("[Ban]\nMask = *!*@127.0.0.0/8"));
  assert.equal(await server.upload("al", "x"), 403);
  await server.reload(server.settings("[Options]\nCloakHost = hid\n[Ban]\nMask = al!*@hid"));
  assert.equal(await server.upload("al", "x"), 403);

  await server.reload(server.settings());
  const statuses = [];
  for (let n = 0; n < 11; n++) {
    statuses.push((await post({ Authorization: basic("al", n) })).status);
  }
  assert.deepEqual(statuses, [...Array(10).fill(401), 429]);
  assert.deepEqual(server.files(), []);
});

Deno.test("a device's token uploads until it is revoked", async () => {
  await using server = await startUploads();
  const al = await server.user("al", { password: "al:password" });
  const { params } = await al.does("ACCOUNT ADDTOKEN phone").gets("NOTE ACCOUNT TOKEN_ADDED *");
  const [, , id, token] = params;
  const upload = () => server.upload("al", "x", { Authorization: basic("al", token) });
  assert.match(await upload(), /uploads/);
  await al.does(`ACCOUNT DELTOKEN ${id}`).gets("NOTE ACCOUNT *");
  assert.equal(await upload(), 401);
});

Deno.test("the limits hold for a file, an account and the whole, announced or not", async () => {
  await using server = await startUploads("MaxFileMiB = 2\nMaxAccountMiB = 3\nMaxTotalMiB = 4");
  const mib = (count) => Buffer.alloc(count * MIB);
  const chunked = { "Transfer-Encoding": "chunked" };
  const waiting = await server.begin("al", "Expect: 100-continue", `Content-Length: ${3 * MIB}`);
  assert.match(await waiting.end().answer, /^HTTP\/1.1 413/);
  assert.equal(await server.upload("al", mib(2.1), chunked), 413);

  const both = await Promise.all([1, 2].map(() => server.upload("al", mib(2), chunked)));
  assert.equal(both.filter((it) => it === 413).length, 1);
  assert.match(await server.upload("bo", mib(2)), /uploads/);
  assert.equal(await server.upload("al", ""), 507);
  assert.equal(server.files().length, 2);
  await server.as("al", "DELETE", both.find((it) => it !== 413));
  assert.match(await server.upload("al", mib(2)), /uploads/);
});

Deno.test("an upload that breaks off, or outlives the server, leaves nothing behind", async () => {
  await using server = await startUploads("MaxTotalMiB = 1");
  const halfSent = async () => {
    const socket = await server.begin("al", `Content-Length: ${MIB}`);
    socket.write(Buffer.alloc(MIB / 2));
    await eventually(() => assert.equal(server.files().length, 1));
    return socket;
  };
  for (const leave of [(it) => it.end(), (it) => it.resetAndDestroy(), () => server.restart()]) {
    await leave(await halfSent());
    await eventually(() => assert.deepEqual(server.files(), []));
  }
  for (const name of [`${"0".repeat(32)}.part`, "notes.txt"]) {
    await Deno.writeTextFile(`${server.folder}/up/${name}`, "x");
  }
  await server.restart();
  assert.deepEqual(server.files(), ["notes.txt"]);
  assert.match(await server.upload("al", Buffer.alloc(MIB)), /uploads/);
});

Deno.test("while the store fails, files are served and none is lost", async () => {
  await using server = await startUploads();
  const path = await server.upload("al", "x");
  server.daemon.accounts.database.read = () => Promise.reject(new StoreError("down"));
  server.clock.advance(GRACE_MS);
  assert.deepEqual([await server.upload("al", "x"), await server.status(path)], [503, 200]);
});

Deno.test("files expire, but the latest avatar stays", async () => {
  await using server = await startUploads("RetentionDays = 2");
  const avatar = (type) => server.upload("al", "x", { "Content-Type": type }, "/uploads/avatar");
  const paths = [
    await server.upload("al", "x"),
    await avatar("image/png"),
    await avatar("image/gif"),
  ];
  const statuses = () => Promise.all(paths.map(server.status));
  assert.equal(await avatar("image/svg+xml"), 415);
  server.clock.advance(DAY_MS);
  await server.restart();
  assert.deepEqual(await statuses(), [200, 404, 200]);
  server.clock.advance(DAY_MS + 1000);
  assert.deepEqual(await statuses(), [404, 404, 200]);
  await eventually(() => assert.equal(server.files().length, 1));
});

Deno.test("files go with their account, and don't pass to the name's next owner", async () => {
  await using server = await startUploads();
  const [path, other] = [await server.upload("al", "x"), await server.upload("bo", "x")];
  const { accounts } = server.daemon;
  await accounts.remove(accounts.knownOwnerOf("al"));
  await accounts.create("al", "al", "password");
  assert.deepEqual([await server.status(path), await server.status(other)], [404, 200]);
  server.clock.advance(SWEEP_MS);
  await eventually(() => assert.equal(server.files().length, 1));
});

Deno.test("a start with the wrong database costs no file for a day", async () => {
  await using server = await startUploads();
  const path = await server.upload("al", "x");
  const wrong = server.settings(`[Storage]\nDatabase = ${server.folder}/other.db`);
  await server.restart(wrong);
  server.clock.advance(GRACE_MS / 2);
  assert.equal(await server.status(path), 404);
  await server.restart();
  assert.equal(await server.status(path), 200);
  await server.restart(wrong);
  server.clock.advance(GRACE_MS);
  await eventually(() => assert.deepEqual(server.files(), []));
});

Deno.test("uploaders and operators list and delete, and nobody else", async () => {
  await using server = await startUploads();
  const paths = [];
  for (const name of "abc") {
    paths.push(await server.upload("al", "x", described("text/plain", name)));
  }
  assert.equal((await server.as("bo", "DELETE", paths[0])).status, 403);
  assert.equal((await server.ask(paths[0], { method: "DELETE" })).status, 401);
  assert.equal((await server.as("al", "DELETE", paths[0])).status, 204);

  const al = await server.user("al", { password: "al:password" });
  const bo = await server.user("bo", { password: "bo:password" });
  const [guest, op] = [await server.user("guest"), await server.operator("op")];
  await guest.does("UPLOADS LIST").until("FAIL UPLOADS ACCOUNT_REQUIRED *");
  await bo.does("UPLOADS LIST al").until("481 *");
  await bo.does("UPLOADS LIST").until("NOTICE bo :End of uploads: 0.0 of 250 MiB used");
  for (const other of [guest, bo]) {
    await other.does(`UPLOADS DELETE ${paths[1]}`).until("FAIL UPLOADS UNKNOWN_FILE *");
  }
  await al.does("UPLOADS LIST").until(`NOTICE al :http://*${paths[1]} 1 *`);
  await op.does("UPLOADS LIST AL").until(`NOTICE op :http://*${paths[2]} 1 *`);
  await al.does(`UPLOADS DELETE ${paths[1]}`).until("NOTICE al :Deleted b.txt");
  await op.does(`UPLOADS DELETE ${paths[2]}`).until("NOTICE op :Deleted c.txt, uploaded by al");
  assert.deepEqual(server.files(), []);
});

Deno.test("pages that may open the WebSocket may upload, and no others", async () => {
  await using server = await startUploads("[WebSocket]\nOrigins = https://*.example.org");
  const allowed = async (Origin) =>
    (await server.ask("/uploads/", { method: "OPTIONS", headers: { Origin } }))
      .headers["access-control-allow-origin"];
  assert.equal(await allowed("https://a.example.org"), "https://a.example.org");
  assert.equal(await allowed("https://example.com"), undefined);
});

Deno.test("a reload turns uploads off and on, but doesn't move them", async () => {
  await using server = await startUploads();
  const path = await server.upload("al", "x");
  assert.match(await server.reload(server.settings(`Folder = ${server.folder}/b`)), /a restart/);
  await server.reload(server.settings("Folder ="));
  assert.equal(await server.status(path), 404);
  await server.restart(server.settings("Folder ="));
  await server.reload(server.settings());
  assert.equal(await server.status(path), 200);
});
