import type { Config } from "../config/config.ts";
import type { Log } from "../log/log.ts";
import { type ByteString, type Text, toText } from "../protocol/bytes.ts";
import { JobQueue } from "../protocol/job_queue.ts";
import type { Attempt, PamResult } from "./pam/libpam.ts";
import { runOnThread, startPamThreads } from "./pam/threads.ts";

export const MAX_RUNNING = 8;
export const MAX_WAITING = 256;
/** A call that takes longer waits for something, and gives its place in the queue to the next. */
export const SLOW_MS = 2000;
/** A client is answered this long before its time to register is over. */
const MARGIN_MS = 2000;
const COMPLAINT_INTERVAL_MS = 60_000;

/** A name that a module gives in place of the client's must be fit for a mask and a protocol line. */
const USABLE_NAME = /^[\w\x80-\xff][\w\x80-\xff.+@$\\-]{0,63}$/;

/** The threads belong to the process, so one queue serves every Pam, across reloads. */
const queue = new JobQueue(MAX_RUNNING, MAX_WAITING);

/**
 * Who has logged in, by the name that the modules give. "busy" says nothing about the password: too
 * many were waiting, or the modules failed or didn't answer.
 */
type PamVerdict = { readonly user: ByteString } | "wrong" | "busy";

/** Checks logins against the rules of one PAM service. */
export class Pam {
  /** For each login that has no verdict yet, what gives it one. */
  readonly #undecided = new Set<(verdict: PamVerdict) => void>();
  #lastComplaint = -Infinity;

  constructor(
    private readonly rules: Pick<Attempt, "service" | "configDir" | "checksAccount">,
    private readonly timeoutMs: number,
    private readonly log: Pick<Log, "error">,
  ) {}

  /** Unless `host` is an address, libpam resolves it for its audit record. */
  authenticate(user: ByteString, password: ByteString, host: ByteString): Promise<PamVerdict> {
    const { promise, resolve, reject } = Promise.withResolvers<PamVerdict>();
    this.#undecided.add(resolve);
    this.#ask(user, password, host).then(resolve, reject);
    return promise.finally(() => this.#undecided.delete(resolve));
  }

  /** Answers all who wait with "busy", so that a module that hangs doesn't hold up a stop. */
  giveUp(): void {
    for (const decide of this.#undecided) decide("busy");
  }

  async #ask(user: ByteString, password: ByteString, host: ByteString): Promise<PamVerdict> {
    // C would cut a password at NUL, and accept whatever follows.
    if ((user + password + host).includes("\0")) return "wrong";
    const result = await runInTurn({ ...this.rules, user, password, host }, this.timeoutMs)
      .catch((error): PamResult => ({ failure: (error as Error).message, delayMs: 0 }));
    if (!result) return "busy";
    if (result.delayMs) await new Promise((resolve) => setTimeout(resolve, result.delayMs));
    if (result.failure !== undefined) return this.#complain(result.failure);
    if (result.user === undefined) return "wrong";
    if (result.user === user || USABLE_NAME.test(result.user)) return { user: result.user };
    return this.#complain(`a module gave the name "${toText(result.user)}", which IRC can't carry`);
  }

  #complain(reason: Text): "busy" {
    if (performance.now() - this.#lastComplaint >= COMPLAINT_INTERVAL_MS) {
      this.#lastComplaint = performance.now();
      this.log.error(`PAM is failing: ${reason}`);
    }
    return "busy";
  }
}

/** Resolves to undefined if too many are waiting, and rejects if the time runs out. */
function runInTurn(attempt: Attempt, timeoutMs: number): Promise<PamResult | undefined> {
  const { promise, resolve, reject } = Promise.withResolvers<PamResult | undefined>();
  let isLate = false;
  const deadline = setTimeout(() => {
    isLate = true;
    reject(new Error(`no answer within ${timeoutMs / 1000} s`));
  }, timeoutMs);

  const turn = queue.tryRun(async () => {
    if (isLate) return;
    const answered = runOnThread(attempt).then(resolve, reject);
    await new Promise<void>((giveWay) => {
      const slow = setTimeout(giveWay, SLOW_MS);
      answered.then(() => clearTimeout(slow)).then(giveWay);
    });
  });
  if (turn) turn.catch(reject);
  else resolve(undefined);
  return promise.finally(() => clearTimeout(deadline));
}

/** Undefined where PAM is off. Throws where it is wanted and can't be loaded. */
export async function openPam(
  config: Config,
  log: Pick<Log, "error">,
  configDir?: Text,
): Promise<Pam | undefined> {
  if (!await isWanted(config, configDir ?? "/etc/pam.d")) return undefined;
  try {
    await startPamThreads();
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`Can't load PAM (install it, or set "PAM = no"): ${reason}`, { cause });
  }
  const { pamServiceName: service, pamAccountCheck: checksAccount } = config.options;
  const timeoutMs = config.limits.pongTimeout * 1000 - MARGIN_MS;
  return new Pam({ service, configDir, checksAccount }, timeoutMs, log);
}

/** Service files once seen. A chroot hides them from a reload, which must not open the server. */
const knownServiceFiles = new Set<Text>();

async function isWanted({ global, options }: Config, folder: Text): Promise<boolean> {
  if (options.pam !== undefined) return options.pam;
  if (global.password !== "") return false;
  const file = `${folder}/${options.pamServiceName}`;
  const isThere = await Deno.lstat(file).then(
    () => true,
    (error) => error instanceof Deno.errors.PermissionDenied,
  );
  if (isThere) knownServiceFiles.add(file);
  return isThere || (options.chrootDir !== "" && knownServiceFiles.has(file));
}
