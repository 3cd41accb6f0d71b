import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { load } from "./files.ts";

Deno.test("an empty file gives ngIRCd's defaults, and a name after the host", async () => {
  const { config, notes } = await load("");
  assert.deepEqual(notes, []);
  assert.match(config.global.name, /^[a-z0-9][a-z0-9-]*\./i);
  assert.deepEqual(config.global.listen, ["::", "0.0.0.0"]);
  assert.deepEqual(config.global.ports, [6667]);
  assert.equal(config.limits.maxPenaltyTime, -1);
  assert.equal(config.options.pam, undefined);
  assert.equal(config.ssl.clientCertificates, undefined);
  assert.deepEqual([config.operators, config.servers, config.channels], [[], [], []]);
  assert.equal(config.motd, undefined);
});

Deno.test("the configuration is frozen throughout", async () => {
  const { config } = await load("[Channel]\nName = #a\nModes = +n");
  assert.throws(() => config.limits.maxJoins = 1, TypeError);
  assert.throws(() => config.channels[0].modes.push("+t"), TypeError);
});

Deno.test("the last assignment wins, across blocks and in any case", async () => {
  const { config, notes } = await load(
    "[Global]\nPorts = 1, 2\nListen = 127.0.0.1\n[limits]\nMAXJOINS=3\n" +
      "[GLOBAL]\n\tports = 3,4,3\nListen = ::1 , 127.0.0.2",
  );
  assert.deepEqual(notes, []);
  assert.deepEqual(config.global.ports, [3, 4]);
  assert.deepEqual(config.global.listen, ["::1", "127.0.0.2"]);
  assert.equal(config.limits.maxJoins, 3);
});

Deno.test("a server with only TLS ports gets no plain one", async () => {
  const { config, notes } = await load("[SSL]\nPorts = 6697");
  assert.deepEqual(config.global.ports, []);
  assert.deepEqual(notes, ['2: TLS ports need both "CertFile" and "KeyFile"']);
});

Deno.test("strings stay literal", async () => {
  for (const password of ["007", "a # b", ";x", '"quoted"', "a=b", "yes", "voilà", "[x]", "a\\"]) {
    const { config, notes } = await load(`[Global]\nPassword = ${password}  `);
    assert.deepEqual([config.global.password, notes], [fromText(password), []]);
  }
});

Deno.test("booleans are read as meant, with a warning where ngIRCd would differ", async () => {
  const plain = { yes: true, TRUE: true, 2: true, "-1": true, No: false, false: false, 0: false };
  const odd = {
    "yes # note": true,
    "yes; note": true,
    '"yes"': true,
    "'true' # note": true,
    "“yes”": true,
    On: true,
    off: false,
    "no # yes": false,
    maybe: false,
    "": false,
  };
  for (const [written, meant] of Object.entries({ ...plain, ...odd })) {
    const { config, notes } = await load(`[Server]\nName = a.b\nSSLVerify = ${written}`);
    assert.equal(config.servers[0].sslVerify, meant, written);
    assert.equal(notes.length > 0, written in odd, written);
  }
});

Deno.test("numbers are read as meant and kept in range, with a warning", async () => {
  for (
    const [key, written, meant] of [
      ["maxJoins", '"20"', 20],
      ["maxJoins", "20 # per user", 20],
      ["maxJoins", "20x", 20],
      ["maxJoins", "many", 0],
      ["maxJoins", "-3", 0],
      ["maxJoins", "9".repeat(400), 2 ** 31 - 1],
      ["maxNickLength", "100", 31],
      ["pingTimeout", "1", 5],
      ["maxPenaltyTime", "-9", -1],
    ]
  ) {
    const { config, notes } = await load(`[Limits]\n${key} = ${written}`);
    assert.equal(config.limits[key], meant, written);
    assert.match(notes[0], new RegExp(`^2: "${key}" `, "i"));
  }
});

Deno.test("a list of ports keeps the valid ones", async () => {
  const { config, notes } = await load('[Global]\nPorts = "6667", 70000, x, 6668, # or 6669, 7000');
  assert.deepEqual(config.global.ports, [6667, 6668]);
  assert.equal(notes.length, 4);
});

Deno.test("long texts are cut as in ngIRCd, but between characters", async () => {
  const { config, notes } = await load(`[Global]\nInfo = ${"é".repeat(70)}`);
  assert.equal(config.global.info, fromText("é".repeat(63)));
  assert.deepEqual(notes, ['2: "Info" is longer than 127 bytes, and was cut']);
});

Deno.test("each heading of a listed section starts an item", async () => {
  const { config, notes } = await load(
    "[Operator]\nName = a\nPassword = 1\n[Operator]\n[Operator]\nPassword = 2\n" +
      "[Operator]\nName = b\nPassword = 3\nMask = *!*@h\n[Server]\nName = s.s\nServiceMask = *Serv, G",
  );
  assert.deepEqual(config.operators.map(({ name, password, mask }) => [name, password, mask]), [
    ["a", "1", ""],
    ["b", "3", "*!*@h"],
  ]);
  assert.deepEqual(config.servers[0].serviceMask, ["*Serv", "G"]);
  assert.deepEqual(notes, ['5: This [Operator] has no "Name", and is ignored']);
});

Deno.test("older options assign to their successors", async () => {
  const older = "[Options]\nNoticeAuth = yes\nPredefChannelsOnly = yes\n";
  const { config, notes } = await load(older);
  assert.deepEqual(notes, []);
  assert.equal(config.options.noticeBeforeRegistration, true);
  assert.equal(config.options.allowedChannelTypes, "");
  const overridden = await load(`${older}AllowedChannelTypes = #`);
  assert.equal(overridden.config.options.allowedChannelTypes, "#");
});

Deno.test("Key and MaxUsers count only where Modes asks for them", async () => {
  for (
    const [lines, modes, warnings] of [
      ["Modes = tnlk\nKey = s\nMaxUsers = 5", ["+tnlk 5 s"], []],
      ["Key = s\nModes = +b x\nModes = +k-t", ["+b x", "+k-t s"], []],
      ["Modes = +lk 9\nKey = s", ["+lk 9 s"], []],
      ["Modes = +k new\nKey = old", ["+k new"], [/^4: "Key" has no effect/]],
      ["Modes = tn\nKey = s\nMaxUsers = 5", ["+tn"], [/^4: "Key" has no/, /^5: "MaxUsers" has no/]],
      ["Modes = tln", ["+tln 0"], [/^3: Mode "l" lacks its parameter, and so keeps users out/]],
    ]
  ) {
    const { config, notes } = await load(`[Channel]\nName = c\n${lines}`);
    assert.equal(config.channels[0].name, "#c");
    assert.deepEqual(config.channels[0].modes, modes);
    assert.equal(notes.length, warnings.length, lines);
    warnings.forEach((warning, index) => assert.match(notes[index], warning));
  }
});

Deno.test("ClientCertificatePorts warns of what has no effect", async () => {
  const warnings = async (text) =>
    (await load(`[SSL]\nPorts = 6697\n${text}`)).notes.filter((it) => /ask/.test(it));
  assert.deepEqual(await warnings("ClientCertificatePorts = 6697"), []);
  assert.deepEqual(await warnings("ClientCertificatePorts = 7000\n[Proxy]\nSSLPorts = 7000"), []);
  assert.match(
    String(await warnings("ClientCertificatePorts = 6697, 443\n[Web]\nSSLPorts = 443")),
    /^[^,]*Port 443 can't ask for a certificate: it is no TLS port for IRC$/,
  );
  assert.match(
    String(await warnings("ClientCertificatePorts = 6697\nClientCertificates = no")),
    /No port asks for a certificate/,
  );
});
