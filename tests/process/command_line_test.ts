import assert from "node:assert/strict";
import { parseCommandLine, UsageError } from "../../src/cli/command_line.ts";

Deno.test("flags are read short, long and combined", () => {
  for (const call of ["-np -f 007", "-npf 007", "--nodaemon --passive --config=007"]) {
    const { nodaemon, passive, config, debug } = parseCommandLine(call.split(" "));
    assert.deepEqual([nodaemon, passive, config, debug], [true, true, "007", false], call);
  }
  const { configtest, debug, syslog, version, help } = parseCommandLine(["-tdyVh"]);
  assert.deepEqual([configtest, debug, syslog, version, help], [true, true, true, true, true]);
});

Deno.test("a wrong call is named", () => {
  const calls = {
    "-x": /"-x"/,
    "-nx": /"-nx"/,
    "--confg a": /"--confg"/,
    "--constructor": /"--constructor"/,
    "stray": /"stray"/,
    "-- stray": /"stray"/,
    "-f": /--config needs a FILE/,
    "--config --nodaemon": /--config needs a FILE/,
    "-n5": /--nodaemon takes no value/,
    "--daemon -n": /contradicts/,
    "--strict": /needs --configtest/,
    "--log-format xml": /text or json/,
  };
  for (const [call, complaint] of Object.entries(calls)) {
    const isNamed = (error) => error instanceof UsageError && complaint.test(error.message);
    assert.throws(() => parseCommandLine(call.split(" ")), isNamed, call);
  }
});
