import assert from "node:assert/strict";
import { FROM_SOURCE, stage } from "./daemon_process.ts";

/** The daemon, told that it runs on a platform for which it knows no C library. */
const PRETEND = 'Object.defineProperty(Deno,"build",{value:{...Deno.build,os:"illumos"}})';
const ELSEWHERE = FROM_SOURCE.toSpliced(
  2,
  0,
  `--preload=data:text/javascript;base64,${btoa(PRETEND)}`,
);

Deno.test("without a known C library the daemon serves, and restarts in the process", async () => {
  await using it = await stage();
  const daemon = await it.start(ELSEWHERE);
  await it.order("RESTART");
  await daemon.logged(/restarting inside the process.*Ready/s);
  await (await it.user("amy")).getsNothing();
});

Deno.test("there, what needs the C library stops the start, by name", async () => {
  const needs = {
    ServerUID: ["[Global]\nServerUID = irc"],
    ChrootDir: ["[Options]\nChrootDir = FOLDER"],
    PAM: ["[Options]\nPAM = yes"],
    Syslog: ["", "--syslog"],
  };
  for (const [feature, [settings, ...flags]] of Object.entries(needs)) {
    await using it = await stage(settings);
    const { code, output } = await it.run([...ELSEWHERE, ...flags, "-f", it.configPath]);
    assert.equal(code, 1);
    assert.match(output, new RegExp(`${feature} is not available on illumos\n$`));
  }
});
