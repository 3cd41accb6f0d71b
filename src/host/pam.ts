import type { Config } from "../config/config.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import { JobQueue } from "../protocol/job_queue.ts";
import type { PasswordVerdict } from "./check_password.ts";

/** A quarter of the runtime's thread pool, which files and hashing need too. */
export const MAX_RUNNING = 8;
export const MAX_WAITING = 256;

/** The threads belong to the process, so one queue serves every Pam, across reloads. */
const queue = new JobQueue(MAX_RUNNING, MAX_WAITING);

export interface Pam {
  /** Unless `host` is an address, libpam resolves it for its audit record. */
  authenticate(user: ByteString, password: ByteString, host: ByteString): Promise<PasswordVerdict>;
}

/** Undefined where PAM is off. Throws where it is wanted and can't be loaded. */
export async function openPam(config: Config, configDir?: Text): Promise<Pam | undefined> {
  if (!await isWanted(config, configDir ?? "/etc/pam.d")) return undefined;
  const { loadLibpam } = await import("./libpam.ts");
  let check: ReturnType<typeof loadLibpam>;
  try {
    check = loadLibpam(config.options.pamServiceName, configDir);
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`Can't load PAM (install it, or set "PAM = no"): ${reason}`, { cause });
  }
  return {
    async authenticate(user, password, host) {
      // C would cut a password at NUL, and accept whatever follows.
      if ((user + password + host).includes("\0")) return "wrong";
      const verdict = await queue.tryRun(() => check({ user, password, host }));
      if (!verdict) return "busy";
      if (verdict.delayMs) await new Promise((resolve) => setTimeout(resolve, verdict.delayMs));
      return verdict.accepted ? "right" : "wrong";
    },
  };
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
