import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readKeyFile } from "../../src/config/key_file.ts";
import { loadConfig } from "../../src/config/load_config.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import { folderWith, load } from "./files.ts";

const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE without a mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "no final newline": (text) => Buffer.from(text.slice(0, -1)),
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  Deno.test(`${name} changes nothing in any file`, async () => {
    await using folder = await folderWith({
      motd: encode("Grüße\n\n  indented\n"),
      help: encode("- Intro\n\tÀ bientôt\n\t.\n\tend\nnote\n\tunseen\n- join\n\tJoins.\n"),
      keys: encode("*:zoe:clé\nmalformed\n~u:*:a:b\n*:*:\n"),
    });
    await folder.write(
      "main.conf",
      encode(
        `[Global]\nPassword = s3\nMotdFile = ${folder.path("motd")}\n` +
          `HelpFile = ${folder.path("help")}\nInfo = voilà\n`,
      ),
    );
    const { config, problems } = await loadConfig(folder.path("main.conf"));
    assert.deepEqual(problems, []);
    assert.deepEqual([config.global.password, config.global.info], ["s3", fromText("voilà")]);
    assert.deepEqual(config.motd, [fromText("Grüße"), "", "  indented"]);
    assert.deepEqual(config.helpTopics.get(""), [fromText("À bientôt"), "", "end"]);
    assert.deepEqual(config.helpTopics.get("JOIN"), ["Joins."]);
    assert.deepEqual(await readKeyFile(folder.path("keys"), ""), [
      { user: "*", nick: "zoe", key: fromText("clé") },
      { user: "~u", nick: "*", key: "a:b" },
    ]);
  });
}

Deno.test("a secret in Latin-1 gets a warning, since its bytes change", async () => {
  const { notes } = await load(Buffer.from("[Global]\nPassword = clé", "latin1"));
  assert.match(notes[0], /^2: "Password" is written in Latin-1/);
});

Deno.test("MotdPhrase wins over MotdFile", async () => {
  const { config } = await load("[Global]\nMotdPhrase = hi\nMotdFile = $DIR/motd", { motd: "no" });
  assert.deepEqual(config.motd, ["hi"]);
});

Deno.test("IncludeDir adds its *.conf files in order, each starting outside a section", async () => {
  const { config, problems } = await load(
    "[Options]\nIncludeDir = $DIR\n[Limits]\nMaxJoins = 1\n[Channel]\nName = #main",
    {
      "b.conf": "[Limits]\nMaxJoins = 3\n[Channel]\nName = #b",
      "a.conf": "Topic = stray\n[Limits]\nMaxJoins = 2\n[Channel]\nName = #a",
      "c.conf.bak": "[Limits]\nMaxJoins = 4",
    },
  );
  assert.equal(config.limits.maxJoins, 3);
  assert.deepEqual(config.channels.map(({ name }) => name), ["#main", "#a", "#b"]);
  assert.deepEqual(problems.map(({ file, line }) => [file.slice(-6), line]), [["a.conf", 1]]);
});

Deno.test("without a path, the first standard folder with a file supplies all defaults", async () => {
  await using folder = await folderWith({
    "second/ngircd.conf": "[Global]\nName = second.test",
    "second/ngircd.motd": "hello",
    "second/ngircd.conf.d/more.conf": "[Global]\nPassword = dropped-in",
    "third/ngircd.conf": "[Global]\nName = third.test",
  });
  const standard = ["first", "second", "third"].map(folder.path);
  const { config, problems } = await loadConfig(undefined, standard);
  assert.deepEqual(problems, []);
  assert.equal(config.path, folder.path("second/ngircd.conf"));
  assert.deepEqual([config.global.password, config.motd], ["dropped-in", ["hello"]]);

  const named = await loadConfig(config.path, standard);
  assert.equal(named.config.global.password, "");
  assert.match(named.problems[0].message, /is read only if "IncludeDir" names it/);

  const none = await loadConfig(undefined, [folder.path("first")]);
  assert.deepEqual([none.config.path, none.problems], [undefined, []]);
});

Deno.test("the sample serves loopback only, and has only real keys among its comments", async () => {
  const sample = await Deno.readTextFile(new URL("../../conf/ngircd.conf", import.meta.url));
  const { config, notes } = await load(sample);
  assert.deepEqual(notes, []);
  assert.deepEqual([config.global.listen, config.global.ports], [["127.0.0.1"], [6667]]);
  assert.deepEqual([config.options.dns, config.options.ident], [false, false]);

  const enabled = await load(sample.replace(/^(\s*);/gm, "$1").replaceAll("= /", "= $DIR/"));
  assert.deepEqual(enabled.notes.filter((note) => /Unknown|Expected|IGNORED/.test(note)), []);
});

Deno.test("a stray byte spoils no UTF-8 beside it, and Latin-1 is not mistaken for UTF-8", async () => {
  const motd = Buffer.from(`${fromText("Grüße")} caf\xe9\n»weiß«\n`, "latin1");
  const { config } = await load("[Global]\nMotdFile = $DIR/motd", { motd });
  assert.deepEqual(config.motd, ["Grüße café", "»weiß«"].map(fromText));
});

Deno.test("no-break spaces from a web page count as blanks", async () => {
  const { config, notes } = await load(
    "_[Global]\n__# note\n__Name_=_a.b_".replaceAll("_", "\xa0"),
  );
  assert.deepEqual([config.global.name, notes], ["a.b", []]);
});

Deno.test("a channel's KeyFile is looked for inside ChrootDir", async () => {
  const text = "[Global]\nName = a.b\n[Options]\nChrootDir = $DIR/jail\n" +
    "[Channel]\nName = #c\nModes = +k key\nKeyFile = /c.keys";
  assert.deepEqual((await load(text, { "jail/c.keys": "" })).notes, []);
  assert.match((await load(text)).notes.join(), /Can't read KeyFile "\/c.keys"/);
});
