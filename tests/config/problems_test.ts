import assert from "node:assert/strict";
import * as fc from "fast-check";
import { configTestReport } from "../../src/config/config_test_report.ts";
import { loadConfig } from "../../src/config/load_config.ts";
import { SECTIONS } from "../../src/config/sections.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { folderWith, load } from "./files.ts";

Deno.test("a mistake is named with its line and with what was meant", async () => {
  for (
    const [text, note] of [
      ["[Global]\nProts = 1", /^2: Unknown key "Prots" in \[Global\].*did you mean "Ports"/],
      ["[Global]\nmotd_file = x", /did you mean "MotdFile"/],
      ["[Global]\nMaxJoins = 1", /^2: .*it belongs in \[Limits\]/],
      ["[Global]\nMaxJoin = 1", /did you mean "MaxJoins" in \[Limits\]/],
      ["[Global]\nSSLPorts = 1", /did you mean "Ports" in \[SSL\]/],
      ["[Global]\nNoDNS = 1", /did you mean "DNS" in \[Options\]/],
      ["[Global]\nWeather = 1", /is ignored$/],
      ["Info = x", /^1: .*outside a known section.*belongs in \[Global\]/],
      ["\n[Operators]\nName = x", /^2: Unknown section \[Operators\].*did you mean \[Operator\]/],
      ["[Global]\nnonsense", /^2: Expected "Key = value"/],
      ["[Global]\nListen = localhost", /^2: .*"localhost", which is not an IP address/],
      ["[Global]\nNetwork = My Net", /^2: .*using "My"/],
      ["[Options]\nDefaultUserModes = +iZ", /^2: .*"Z" is ignored/],
      ["[Options]\nDefaultUserModes = io", /^2: Users can't set "o"/],
      ["[Options]\nSyslogFacility = local9", /^2: .*using "local5"/],
      ["[Global]\nMotdFile = $DIR/no", /^2: Can't read MotdFile "\$DIR\/no": No such file/],
      ["[SSL]\nCAFile = $DIR/no", /^2: Can't read CAFile/],
      ["[Options]\nIncludeDir = $DIR/no", /^2: Can't read IncludeDir/],
      ["[Channel]\nName = #a\nModes = +nZ", /^3: Mode "Z" is unknown/],
      ["[Channel]\nName = #a\nModes = +l many", /^3: Mode "l" needs a number/],
      ["[Channel]\nName = #a\nModes = +k a,b", /^3: Mode "k" has a key that JOIN can't give/],
      ["[Global]\nPassword = \u00a0pasted", /^2: "Password" starts or ends with a no-break space/],
      ["[Operator]\nName = a", /^1: .*no "Password"/],
      ["[Operator]\nName = a\nAccount = a", /^3: "Account" has no effect without/],
      ["[Options]\nCloakHost = my users!", /^2: .*using "my-users-"/],
      [`[Options]\nCloakHostModeX = ${"x".repeat(37)}/%h`, /^2: .*will be cut/],
      [
        "[Options]\nCloakHost = %h\n[Server]\nName = a.b\nMyPassword = x\nPeerPassword = y",
        /^2: Without the same "CloakHostSalt"/,
      ],
      ["[Server]\nName = a.b\nPort = 1", /^3: .*no "Host"/],
    ]
  ) {
    const loaded = await load(text);
    assert.equal(loaded.notes.length, 1, text);
    assert.match(loaded.notes[0], note);
    assert.equal(configTestReport(loaded).status, 0);
    assert.equal(configTestReport(loaded, { strict: true }).status, 1);
  }
});

Deno.test("a password that protects nothing gets a loud warning, which doesn't show it", async () => {
  for (const start of ["", "[Options]", "[Globl]", "[Channel]\nName=#c", "[Server]\nName=a.b"]) {
    const { text } = configTestReport(await load(`${start}\nPassword = hunter2`));
    assert.match(text, /main\.conf, line \d: PASSWORD IGNORED/);
    assert.doesNotMatch(text, /hunter2/);
  }
  assert.match((await load("[Global]\nPassword: x")).notes[0], /PASSWORD IGNORED/);
  const appended = await load("[Operator]\nName = a\nPassword = 1\nPassword = 2");
  assert.match(appended.notes[0], /^4: "Password" REPLACES the one on line 3/);
});

Deno.test("a key that is missing is reported at a line of its section", async () => {
  const { problems } = await load("\n[Mail]\nServer = !");
  assert.deepEqual(problems.map(({ line }) => line), [3, 3]);
});

Deno.test("an untidy heading still opens its section", async () => {
  for (const heading of ["[Global] # main", "[ Global ]", "[Global"]) {
    const { config, notes } = await load(`[Limits]\n${heading}\nPassword = x`);
    assert.equal(config.global.password, "x");
    assert.deepEqual(notes, ['2: This line should be just "[Global]"']);
  }
});

Deno.test("an invalid name and an unreadable file are errors", async () => {
  await using folder = await folderWith({});
  for (
    const loaded of [
      await load("[Global]\nName = nodot"),
      await load("[Global]\nName = a b.c"),
      await loadConfig(folder.path("absent.conf")),
      await loadConfig(folder.dir),
    ]
  ) {
    assert.equal(loaded.problems[0].severity, "error");
    assert.equal(configTestReport(loaded).status, 1);
  }
});

Deno.test("the dump has ngIRCd's layout, and masks every secret", async () => {
  const { text, status } = configTestReport(
    await load(
      "[Global]\nName = a.b\nInfo = Zoë\x1b[2J\nPorts = 1,2\nPassword = hush\n" +
        "[Options]\nCloakHostSalt = hush\nWebircPassword = hush\n[SSL]\nKeyFilePassword = hush\n" +
        "[Operator]\nName = o\nPassword = hush\n" +
        "[Server]\nName = c.d\nMyPassword = hush\nPeerPassword = hush\n" +
        "[Channel]\nName = #a\nModes = +lk 5 hush\n[Channel]\nName = #b\nModes = k\nKey = hush",
    ),
    { strict: true },
  );
  assert.equal(status, 0);
  assert.doesNotMatch(text, /hush/);
  for (
    const part of [
      "\n[GLOBAL]\n  Name = a.b\n",
      "\n  Info = Zoë\\u001b[2J\n",
      "\n  Ports = 1, 2\n",
      "\n[OPERATOR]\n  Name = o\n  Password = <secret>\n  Mask = \n  CertFP = \n",
      "\n  Modes = +lk 5 <secret>\n",
    ]
  ) assert.ok(text.includes(part), part);
});

Deno.test("no file makes the reader throw, or yields a line break or an unplaced problem", async () => {
  const sections = Object.values(SECTIONS);
  // Keys that name files stay out, so that nothing of the host is opened.
  const keys = sections.flatMap(({ options }) => Object.values(options))
    .filter(({ kind }) => kind !== "path").map(({ key }) => key);
  const junk = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.integer().map(String));
  const line = fc.oneof(
    junk,
    fc.constantFrom(...sections.map(({ name }) => `[${name}]`)),
    fc.tuple(fc.constantFrom(...keys, "__proto__", "constructor"), junk).map((it) => it.join("=")),
  );
  const file = fc.oneof(
    fc.array(line, { maxLength: 60, size: "max" }).map((lines) => lines.join("\n")),
    fc.uint8Array({ maxLength: 200 }),
  );
  await fc.assert(
    fc.asyncProperty(file, async (content) => {
      const loaded = await load(content);
      assert.ok(loaded.problems.every(({ line }) => line > 0));
      assert.doesNotMatch(Object.values(loaded.config.global).join(), /[\r\n\0]/);
      const { maxConnectRate, ...counts } = loaded.config.limits;
      assert.ok(Object.values({ ...counts, ...maxConnectRate }).every(Number.isSafeInteger));
      assert.match(configTestReport(loaded).text, /\[GLOBAL\]/);
    }),
    fuzzRuns(200),
  );
});
