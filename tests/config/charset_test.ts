import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import iconv from "iconv-lite";
import { testConfig } from "../../src/cli/test_config.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import { startServer } from "../support/server.ts";
import { folderWith, load } from "./files.ts";

const SAMPLES = [
  ["cp1251", "Добро пожаловать"],
  ["cp1251", "IRC да"],
  ["koi8-r", "Привет"],
  ["cp866", "Привет"],
  ["cp932", "テスト server"],
  ["shift_jis", "ようこそ"],
  ["euc-jp", "日本語"],
  ["gbk", "欢迎光临"],
  ["big5", "歡迎光臨"],
  ["euc-kr", "환영합니다"],
  ["iso-8859-7", "Καλώς ήρθατε"],
  ["iso-8859-2", "Miłego dnia"],
  ["macintosh", "Le café"],
];

const loadMotd = (motd, rest = "") => load(`[Global]\nMotdFile = $DIR/motd\n${rest}`, { motd });

Deno.test("text in another charset gets a warning, and is read once FileCharset names it", async () => {
  for (const [charset, text] of SAMPLES) {
    const encoded = iconv.encode(text, charset);
    assert.match((await loadMotd(encoded)).notes.join(), /^1: .*"FileCharset"/, text);
    const named = await loadMotd(encoded, `FileCharset = ${charset}`);
    assert.deepEqual([named.config.motd, named.notes], [[fromText(text)], []]);
    const kept = await loadMotd(encoded, "FileCharset = bytes");
    assert.deepEqual([kept.config.motd, kept.notes], [[encoded.toString("latin1")], []]);
  }
});

Deno.test("Western text gets no warning", async () => {
  const text = "Größe, „Grüße“ – 5 €\n« Été » déjà créé…\n¡Atención! informação\npäättää\n" +
    "© 2020, 20 °C, 3 m³\n··········\nl’été à Noël";
  const { config, notes } = await loadMotd(iconv.encode(text, "cp1252"));
  assert.deepEqual([config.motd, notes], [fromText(text).split("\n"), []]);
});

Deno.test("FileCharset holds for the file that names it, and leaves UTF-8 files alone", async () => {
  const main = (rest) => iconv.encode(`# Привет\n[Global]\nInfo = Привет\n${rest}`, "cp1251");
  assert.match((await load(main(""))).notes.join(), /^3: This line is not UTF-8/);
  const { config, notes } = await load(main("FileCharset = CP1251"));
  assert.deepEqual([config.global.info, notes], [fromText("Привет"), []]);
  assert.deepEqual((await loadMotd("Привет", "FileCharset = cp1251")).config.motd, [
    fromText("Привет"),
  ]);
  assert.match((await load(main("FileCharset = euc-jp"))).notes.join(), /^3: .* not valid euc-jp/);
  for (const name of ["klingon", "utf-16"]) {
    const { problems } = await load(`[Global]\nFileCharset = ${name}`);
    assert.deepEqual(problems.map(({ severity }) => severity), ["error"]);
  }
});

Deno.test("a key file is read in FileCharset, and its faults are named", async () => {
  const keys = iconv.encode("# keys\n*:ann:ключ\nbob secret\n", "cp1251");
  const block = (folder) => `[Channel]\nName = #c\nModes = +k main\nKeyFile = ${folder}/keys`;
  const { notes } = await load(block("$DIR"), { keys });
  assert.match(
    notes.join("\n"),
    /^2: .*FileCharset.*\n2: .*Latin-1.*\n3: Expected "user:nick:key"/,
  );
  await using server = await startServer((folder) => {
    Deno.writeFileSync(`${folder}/keys`, keys);
    return `[Global]\nFileCharset = cp1251\n${block(folder)}`;
  });
  await (await server.user("ann")).does(`JOIN #c ${fromText("ключ")}`).gets("JOIN *");
});

Deno.test("--strict fails what is empty, unchanged from the sample, or can't start", async () => {
  await using folder = await folderWith({ file: Buffer.alloc(0) });
  const stranger = "[Global]\nServerUID = 54321\n";
  const expected = {
    "": /sets nothing/,
    "# Name = a.b\n[Global]": /sets nothing/,
    "[Global]\nPassword = change-me": /"Password" is still the sample's/,
    "[Operator]\nName = a\nPassword = change-me": /"Password" is still the sample's/,
    "[Options]\nCloakHostSalt = change-me": /"CloakHostSalt" is still the sample's/,
    "[Options]\nChrootDir = $DIR/none": /ChrootDir: no folder/,
    "[Storage]\nDatabase = $DIR/file/x.db": /can't make a folder where the file/,
    "[Storage]\nDatabase = $DIR": /can't use the folder/,
    [`${stranger}[Storage]\nDatabase = $DIR/new/x.db`]: /user 54321 can't make the folder/,
    [`${stranger}[Options]\nChrootDir = $DIR\n[Storage]\nDatabase = /x.db`]: /can't write in/,
  };
  await Deno.chmod(folder.dir, 0o755);
  const test = async (content, strict) => {
    await folder.write("main.conf", content);
    return await testConfig(folder.path("main.conf"), strict);
  };
  for (const [content, warning] of Object.entries(expected)) {
    const { status, text } = await test(content, true);
    assert.match(text, warning);
    assert.deepEqual([status, (await test(content, false)).status], [1, 0]);
  }
  await Deno.chmod(folder.dir, 0o777);
  assert.equal((await test(`${stranger}[Storage]\nDatabase = $DIR/new/x.db`, true)).status, 0);
});
