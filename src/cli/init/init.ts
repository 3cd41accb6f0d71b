import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { findConfig, personalFolder } from "../../config/find_config.ts";
import { DEFAULT_ITERATIONS } from "../../config/sections/accounts.ts";
import { reasonOf } from "../../log/error_text.ts";
import { writeAll } from "../../net/stream.ts";
import { selfSigned } from "../../net/tls/self_signed.ts";
import { type ByteString, fromText, type Text } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { loadDriver } from "../../store/load_driver.ts";
import { UsageError } from "../command_line.ts";
import type { Call } from "../invocation.ts";
import { openForCommand } from "../open_store.ts";
import { type Answers, gatherAnswers } from "./answers.ts";
import { configText, FILES, type Plan, PORTS } from "./config_template.ts";
import { nextSteps } from "./next_steps.ts";

/** Apple's systems refuse a certificate that lasts longer, even one that the user has trusted. */
const CERTIFICATE_DAYS = 825;

/** `denircd init`: writes all that a new server needs into a folder, or else nothing. */
export async function init(call: Call, given: Text | undefined): Promise<void> {
  const wanted = given ?? personalFolder();
  if (!wanted) throw new UsageError("init needs a FOLDER");
  if (call.config) throw new UsageError("init takes a FOLDER, and no --config");
  const folder = resolve(wanted);
  if (/\p{Cc}/u.test(folder)) throw new UsageError("the folder's name has a control character");
  for (const name of Object.values(FILES)) {
    const path = join(folder, name);
    const isThere = await Deno.lstat(path).then(() => true, () => false);
    if (isThere) throw new Error(`${path} exists already, and init overwrites nothing`);
  }

  const { password, ...answers } = await gatherAnswers(call.flags);
  const plan: Plan = {
    ...answers,
    folder,
    url: urlFor(answers),
    cloakSalt: randomBytes(24).toString("base64url"),
  };
  await writeFolder(plan, password).catch((cause) => {
    throw new Error(`can't set up ${folder}: ${reasonOf(cause)}`, { cause });
  });
  const path = join(folder, FILES.config);
  const isFound = (await findConfig()) === path;
  console.log(nextSteps(plan, isFound ? undefined : path));
}

function urlFor({ name, listen, acme }: Omit<Answers, "password">): Text {
  if (acme) return new URL(`https://${name}/`).href;
  // A name need not lead to a server that only this machine can reach.
  const host = listen.startsWith("127.") ? listen : listen === "::1" ? "[::1]" : name;
  return new URL(`https://${host}:${PORTS.unprivilegedHttps}/`).href;
}

async function writeFolder(plan: Plan, password: ByteString): Promise<void> {
  const { folder, name, url } = plan;
  await using undo = new AsyncDisposableStack();
  if (!existsSync(folder)) {
    await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
    undo.defer(() => Deno.remove(folder).catch(() => {}));
  }
  async function create(file: string, text: string): Promise<Text> {
    const path = join(folder, file);
    using handle = await Deno.open(path, { write: true, createNew: true, mode: 0o600 });
    undo.defer(() => Deno.remove(path));
    await writeAll(handle, new TextEncoder().encode(text));
    await handle.sync();
    return path;
  }

  await create(FILES.config, configText(plan));
  if (!plan.acme) {
    const hosts = new Set([name, new URL(url).hostname.replace(/[[\]]/g, "")]);
    await create(FILES.certificate, await selfSigned([...hosts], CERTIFICATE_DAYS));
  }
  await addAdmin(await create(FILES.database, ""), plan, password);
  undo.move();
}

async function addAdmin(
  database: Text,
  { name, admin }: Plan,
  password: ByteString,
): Promise<void> {
  const driver = await loadDriver(database);
  await using store = await openForCommand(driver, fromText(name), DEFAULT_ITERATIONS);
  const nick = fromText(admin);
  await store.accounts.create(foldCase(nick), nick, password);
}
