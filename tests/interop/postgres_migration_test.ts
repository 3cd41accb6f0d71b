import assert from "node:assert/strict";
import pg from "pg";
import { copyStore } from "../../src/store/copy_store.ts";
import { FROM_SOURCE, stage } from "../process/daemon_process.ts";
import { fixture } from "../store/fixtures.ts";
import secrets from "../store/fixtures/format_2.json" with { type: "json" };
import { column, temporaryFile } from "../store/support.ts";
import { until } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";

/** A new database of the cluster, with a fixture copied into it in its own format. */
async function databaseOfFormat(cluster, format) {
  using file = temporaryFile();
  await Deno.copyFile(fixture(format), file.location);
  const url = await cluster.createDatabase();
  await copyStore(file.location, url, () => {});
  return url;
}

const stageOn = (url) =>
  stage(`[Storage]\nDatabase = ${url}\n[Accounts]\nEnabled = yes\nIterations = 4096`);

Deno.test("the formats on PostgreSQL", async (t) => {
  await using cluster = await startCluster();

  await t.step("format 1 migrates, though a daemon was killed in the middle of that", async () => {
    const url = await databaseOfFormat(cluster, 1);
    const format = async () => (await column(url, "SELECT max(version) FROM denircd_format"))[0];
    await using it = await stageOn(url);
    // The lock stops the migration where it alters the accounts, after its first statements.
    const blocker = new pg.Client(url);
    await blocker.connect();
    await blocker.query("BEGIN; LOCK accounts IN ACCESS SHARE MODE");
    const killed = it.spawn([...FROM_SOURCE, "-nf", "ngircd.conf"]);
    await until(async () =>
      (await blocker.query("SELECT FROM pg_locks WHERE NOT granted")).rowCount
    );
    killed.signal("SIGKILL");
    await killed.exited;
    await blocker.end();
    assert.equal(await format(), 1);

    await it.start();
    assert.equal(await format(), 2);
    await (await it.user("guest")).does("NS IDENTIFY ann sesame").gets("900 *");
  });

  await t.step(
    "format 2 is copied whole, and its tokens and codes work on all servers",
    async () => {
      const url = await databaseOfFormat(cluster, 2);
      await using one = await stageOn(url);
      await using other = await stageOn(url);
      await Promise.all([one.start(), other.start()]);
      const [ann, phone] = [await one.user("laptop"), await other.user("phone")];
      await ann.does("NS IDENTIFY ann sesame").until("*Password accepted*");
      await phone.does(`NS IDENTIFY ann ${secrets.token}`).until("*Password accepted*");
      const { params } = await ann.does("ACCOUNT TOKENS").gets("NOTE ACCOUNT TOKEN * :phone");
      await ann.does(`ACCOUNT DELTOKEN ${params[2]}`, "ACCOUNT ADDTOKEN new").until(
        "*TOKEN_ADDED*",
      );
      await phone.until("ERROR *Token revoked*");
      await ann.does(`RESETPASS ann ${secrets.code} renewed`).gets("NOTE * PASSWORD_CHANGED :*");
      await (await other.user("boss")).does("OPER root secret", "NS SUSPEND ann 1h").until(
        "*Suspended*",
      );
      await ann.until("ERROR *Account suspended*");
    },
  );
});
