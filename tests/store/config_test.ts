import assert from "node:assert/strict";
import { readPostgresUrl } from "../../src/config/postgres_url.ts";
import { describeDatabase } from "../../src/config/sections/storage.ts";
import { loadDriver } from "../../src/store/load_driver.ts";
import { load } from "../config/files.ts";

const GLOBAL = "[Global]\nName = irc.test\n";

async function errorsOf(text) {
  const { problems } = await load(GLOBAL + text);
  return problems.filter(({ severity }) => severity === "error").map((p) => p.message).join("\n");
}

Deno.test("accounts and history need a database, and accounts exclude services", async () => {
  const storage = "[Storage]\nDatabase = x.db\n";
  const services = "[Server]\nName = services.test\nServiceMask = *Serv\n";
  assert.match(await errorsOf("[Accounts]\nEnabled = yes"), /\[Accounts\] needs a "Database"/);
  assert.match(await errorsOf("[History]\nEnabled = yes"), /\[History\] needs a "Database"/);
  assert.match(await errorsOf("[Accounts]\nRequireLogin = yes"), /needs "Enabled/);
  assert.match(await errorsOf("[Storage]\nDatabase = mysql://a"), /takes a path/);
  assert.match(await errorsOf(`${storage}${services}[Accounts]\nEnabled = yes`), /services\.test/);
  assert.equal(await errorsOf(`${storage}${services}[History]\nEnabled = yes`), "");
});

Deno.test("a database's password is never shown", () => {
  for (
    const [url, shown] of [
      ["postgres://irc:p@ss/w:rd@db:5432/irc", "postgres://irc:<secret>@db:5432/irc"],
      ["postgres://db:5432/irc?password=a@b&x", "postgres://db:5432/irc?password=<secret>"],
      ["postgres://irc@db:5432/irc", "postgres://irc@db:5432/irc"],
      ["/var/a:b@c.db", "/var/a:b@c.db"],
    ]
  ) assert.equal(describeDatabase(url), shown);
});

Deno.test("a URL is read as libpq reads it", () => {
  const environment = (name) => ({ PGSSLMODE: "disable", PGUSER: "other" })[name];
  assert.deepEqual(
    readPostgresUrl("postgresql://u%40x:p@s#%zz?@[::1]:5/d%20b?options=-c%20a=b+c", environment),
    {
      user: "u@x",
      password: "p@s#%zz?",
      host: "::1",
      port: "5",
      dbname: "d b",
      options: "-c a=b+c",
      sslmode: "disable",
    },
  );
  assert.deepEqual(readPostgresUrl("postgres:///a?host=/run/postgresql&dbname=b&user=x@y"), {
    host: "/run/postgresql",
    dbname: "b",
    user: "x@y",
  });
  assert.throws(() => readPostgresUrl("postgres://", () => "x,y"), /^Error: PGHOST takes only/);
});

Deno.test("only the URL's own sslmode asks for TLS without the whole check", () => {
  const cases = [
    ["ssl=true", undefined, "verify-full"],
    ["ssl=true", "disable", "verify-full"],
    ["sslmode=verify-full&ssl=true", undefined, "verify-full"],
    ["sslrootcert=/ca", "disable", "verify-full"],
    ["sslcert=/c&sslkey=/k", "require", "verify-full"],
    ["", "prefer", "verify-full"],
    ["", "require", "verify-full"],
    ["", "verify-ca", "verify-full"],
    ["sslmode=require&ssl=true", undefined, "require"],
    ["sslmode=prefer", "require", "prefer"],
    ["", undefined, undefined],
  ];
  for (const [query, PGSSLMODE, expected] of cases) {
    const { sslmode } = readPostgresUrl(`postgres://db/x?${query}`, (it) => ({ PGSSLMODE })[it]);
    assert.equal(sslmode, expected, `${query} with PGSSLMODE=${PGSSLMODE}`);
  }
});

Deno.test("a parameter that would not be obeyed is an error of the configuration", async () => {
  for (
    const parameter of [
      "ssl_mode=require",
      "sslmode=verify_full",
      "sslmode=",
      "sslmode=allow",
      "sslcrldir=/etc",
      "gssencmode=require",
      "require_auth=scram-sha-256",
      "host=a,b",
      "service=irc",
      "constructor=1",
    ]
  ) {
    const errors = await errorsOf(`[Storage]\nDatabase = postgres://u:hidden@db/x?${parameter}`);
    assert.match(errors, new RegExp(`^In "Database", the URL's .*"${parameter.split("=")[0]}"`));
    assert.doesNotMatch(errors, /hidden/);
  }
});

Deno.test("a malformed URL is refused without being quoted", async () => {
  for (const url of ["postgres://u:hidden@db:99999/x", "postgres://u:hid/d#en@db/x"]) {
    await assert.rejects(loadDriver(url), { message: /^the URL is malformed;[^:@]*$/ });
  }
});
