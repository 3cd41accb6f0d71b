import assert from "node:assert/strict";
import { V8_FLAGS } from "../../scripts/compile.ts";
import { datedManPages } from "../../scripts/packaging/man_pages.ts";
import { noticeOf } from "../../scripts/packaging/notices.ts";
import { renderManPage } from "../../scripts/packaging/roff.ts";
import { packagedConfig, packagedUnit } from "../../scripts/packaging/service_files.ts";
import { FLAGS } from "../../src/cli/command_line.ts";
import { SUBCOMMANDS } from "../../src/cli/subcommands.ts";
import { SECTIONS } from "../../src/config/sections.ts";
import { VERSION } from "../../src/protocol/version.ts";
import { read } from "../docs/pages.ts";
import { tempFolder } from "../interop/support/peer.ts";

Deno.test("package.json has the daemon's version, the Deno of CI, and no scripts", () => {
  const { version, optionalDependencies, scripts } = JSON.parse(read("package.json"));
  assert.equal(version, VERSION);
  const [, deno] = read(".ci/run").match(/deno@([\d.]+)/);
  assert.deepEqual(new Set(Object.values(optionalDependencies)), new Set([deno]));
  assert.equal(scripts, undefined);
});

Deno.test("npm's launcher and `deno task install` set V8 as the executable does", () => {
  for (const file of ["packaging/npm/denircd", "deno.json"]) {
    assert.ok(read(file).includes(`--v8-flags=${V8_FLAGS.join(",")} `), file);
  }
});

Deno.test("the man pages define every flag, subcommand and key", () => {
  const pages = datedManPages(new Date(0));
  const terms = (page) =>
    [...page.matchAll(/^\.TP\n(.*)/gm)].map(([, term]) => term.replace(/\\f.|\\/g, ""));
  const daemon = terms(pages["denircd.8"]);
  for (const { syntax } of SUBCOMMANDS) assert.ok(daemon.includes(syntax), syntax);
  for (const name of Object.keys(FLAGS)) {
    assert.ok(daemon.some((term) => term.split(" ").includes(`--${name}`)), name);
  }
  const sections = pages["denircd.conf.5"].split(/^\.S[HS] /m);
  for (const { name, options } of Object.values(SECTIONS)) {
    const keys = terms(sections.find((text) => text.startsWith(`[${name}]\n`)));
    for (const { key } of Object.values(options)) {
      assert.ok(keys.some((term) => term.startsWith(`${key} (`)), `[${name}] ${key}`);
    }
  }
});

Deno.test("text stays text in a man page", () => {
  const markdown = "# Title\n\n.so `a\\b` isn't -x, <é> & [more](web.md#part).\n\n```\n.br\n```";
  const page = renderManPage({ name: "x", section: 1, summary: "y", markdown });
  assert.deepEqual(page.split(".SH TITLE\n")[1].split("\n").slice(0, 5), [
    String.raw`\&.so \fBa\eb\fR isn\(aqt \-x, <\[u00E9]> & more (\fIweb.md\fR).`,
    ".PP",
    ".RS 4",
    ".EX",
    String.raw`\&.br`,
  ]);
});

Deno.test("the package's unit and configuration name nothing of ngIRCd's", () => {
  assert.doesNotMatch(packagedUnit(read("conf/denircd.service")), /ngircd|=irc$/im);
  assert.doesNotMatch(packagedConfig(read("conf/ngircd.conf")), /\/ngircd\/|= data\/|= irc$/m);
  assert.throws(() => packagedUnit("[Unit]\nDescription=x"), /no longer has/);
});

Deno.test("a notice comes from licence files, or else the README, or says that there is none", async () => {
  async function notice(files, manifest = { license: "MIT", author: { name: "Amy" } }) {
    await using folder = await tempFolder({ ...files, "package.json": JSON.stringify(manifest) });
    return noticeOf({ name: "x", version: "1.0.0", localPath: folder.path });
  }
  const README = "# x\n\n## License\n\nCopyright Amy\n\n## Thanks\n";
  assert.equal(await notice({ LICENSE: "A", NOTICE: "B", README }), "---- x 1.0.0 (MIT)\n\nA\n\nB");
  assert.equal(await notice({ README }), "---- x 1.0.0 (MIT)\n\nCopyright Amy");
  const bare = await notice({ "x.js": "// Copyright Bob\n" });
  assert.match(bare, /carries no text of it\. Its author is Amy\.\n\nCopyright Bob$/);
  await assert.rejects(notice({}, {}), /x 1\.0\.0 names no licence/);
});
