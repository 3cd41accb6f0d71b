import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { FORMATS } from "../../src/log/formats.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";

const FILTER = fileURLToPath(new URL("../../conf/fail2ban.conf", import.meta.url));
const SPOOF = "Refused 192.0.2.66: bad password";

const MESSAGES = [
  "Refused 192.0.2.1: bad password",
  'Refused ::1: bad operator password for "name"',
  "Refused 2001:db8::: too many connections",
  `Refused 192.0.2.2: bad operator password for "${SPOOF}"`,
  `User quit: ${SPOOF}`,
  `Quit ${SPOOF}`,
  `Quit ngircd[1]: ${SPOOF}`,
  `ngircd[1]: ${SPOOF}`,
  `User quit:\n2030-01-02T03:04:05.006Z warn ${SPOOF}`,
  `x","level":"warn","message":"${SPOOF}`,
];

const inSyslog = (stamp, format) => (level, message, time) =>
  `${stamp} box denircd[42]: ${format(level, message, time)}`;

const LAYOUTS = {
  text: FORMATS.text,
  JSON: FORMATS.json,
  "classic syslog": inSyslog("Jan  2 03:04:05", FORMATS.bare),
  "syslog with ISO times": inSyslog(
    new Date().toISOString().replace("Z", "000+00:00"),
    FORMATS.bare,
  ),
  "JSON in syslog": inSyslog("Jan  2 03:04:05", FORMATS.json),
};

async function banned(log) {
  await using folder = await tempFolder({ log });
  const args = ["--out", "ip", `${folder.path}/log`, FILTER];
  await using run = new Peer(requirePeer("fail2ban-regex"), args);
  assert.equal((await run.exited).code, 0, run.output);
  return run.output.split("\n").filter(Boolean);
}

for (const [name, format] of Object.entries(LAYOUTS)) {
  Deno.test(`fail2ban finds the refused addresses, and no others, in ${name}`, async () => {
    const log = MESSAGES.map((message) => `${format("warn", message, new Date())}\n`).join("");
    assert.deepEqual(await banned(log), ["192.0.2.1", "::1", "2001:db8::", "192.0.2.2"]);
  });
}
