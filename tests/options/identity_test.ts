import assert from "node:assert/strict";
import { testConfig } from "../../src/cli/test_config.ts";
import { folderWith } from "../config/files.ts";

Deno.test("--configtest warns of a user and a group that the host lacks", async () => {
  await using folder = await folderWith({
    "main.conf": "[Global]\nServerUID = no-such-user\nServerGID = no-such-group",
  });
  const { text, status } = await testConfig(folder.path("main.conf"), false);
  assert.match(text, /warning: .*line 2: ServerUID.*\n.*warning: .*line 3: ServerGID/);
  assert.equal(status, 0);
});
