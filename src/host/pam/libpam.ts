import { type ByteString, fromOctets, type Text, toOctets } from "../../protocol/bytes.ts";
import { cString, type Libc, openLibc } from "../libc.ts";

const IS_LINUX_PAM = Deno.build.os === "linux";
const FILE = IS_LINUX_PAM ? "libpam.so.0" : "libpam.dylib";

// Modules may wait on a disk or a network, so whatever runs them goes to the thread pool.
const SYMBOLS = {
  pam_start: {
    parameters: ["buffer", "buffer", "buffer", "buffer"],
    result: "i32",
    nonblocking: true,
  },
  pam_start_confdir: {
    parameters: ["buffer", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
    nonblocking: true,
    optional: true,
  },
  pam_set_item: { parameters: ["pointer", "i32", "pointer"], result: "i32" },
  pam_get_item: { parameters: ["pointer", "i32", "buffer"], result: "i32" },
  pam_strerror: { parameters: ["pointer", "i32"], result: "pointer" },
  pam_acct_mgmt: { parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
  pam_authenticate: { parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
  pam_end: { parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
} as const;

const PAM_SUCCESS = 0;
const PAM_BUF_ERR = 5;
const PAM_PROMPT_ECHO_OFF = 1;
const PAM_PROMPT_ECHO_ON = 2;
const PAM_USER = 2;
const PAM_RHOST = 4;
const PAM_RUSER = 8;
const PAM_FAIL_DELAY = 10;
const POINTER_SIZE = 8;

/**
 * The statuses that say nothing about the password: a module can't be loaded or is misconfigured,
 * lacks memory or rights, or can't reach its backend. PAM_SYSTEM_ERR is not among them, because
 * `pam_exec` gives it for a script that says no.
 */
const UNAVAILABLE: ReadonlySet<number> = new Set(Object.values({
  PAM_OPEN_ERR: 1,
  PAM_SYMBOL_ERR: 2,
  PAM_SERVICE_ERR: 3,
  PAM_BUF_ERR,
  PAM_CRED_INSUFFICIENT: IS_LINUX_PAM ? 8 : 11,
  PAM_AUTHINFO_UNAVAIL: IS_LINUX_PAM ? 9 : 12,
  PAM_TRY_AGAIN: IS_LINUX_PAM ? 24 : 27,
  PAM_ABORT: 26,
  PAM_MODULE_UNKNOWN: 28,
}));

/** One login, and the rules that it is held against. */
export interface Attempt {
  readonly service: Text;
  /** In place of /etc/pam.d. */
  readonly configDir?: Text;
  /** Whether the `account` rules follow the `auth` rules. */
  readonly checksAccount: boolean;
  readonly user: ByteString;
  readonly password: ByteString;
  readonly host: ByteString;
}

/** What the modules made of an attempt. With neither `user` nor `failure`, they said no. */
export interface PamResult {
  /** Who has logged in. A module may have changed the name. */
  readonly user?: ByteString;
  /** Why the modules could not tell. */
  readonly failure?: Text;
  /** The pause that the modules ask for after a failure, left to the caller to spare a thread. */
  readonly delayMs: number;
}

type Libpam = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** Loads libpam, or throws. The result runs an attempt. */
export function loadLibpam(): (attempt: Attempt) => Promise<PamResult> {
  const libc = openLibc("PAM");
  const pam = Deno.dlopen(FILE, SYMBOLS).symbols;

  return async (attempt) => {
    const userName = cBytes(attempt.user);
    let delayMs = 0;
    const converse = conversation(libc, userName, cBytes(attempt.password));
    const noteDelay = Deno.UnsafeCallback.threadSafe(
      { parameters: ["i32", "u32", "pointer"], result: "void" } as const,
      (status, microseconds) => void (delayMs = status === PAM_SUCCESS ? 0 : microseconds / 1000),
    );
    try {
      const handle = await start(pam, attempt, converse.pointer);
      pam.pam_set_item(handle, PAM_RUSER, Deno.UnsafePointer.of(userName));
      pam.pam_set_item(handle, PAM_RHOST, Deno.UnsafePointer.of(cBytes(attempt.host)));
      if (IS_LINUX_PAM) pam.pam_set_item(handle, PAM_FAIL_DELAY, noteDelay.pointer);

      let status = await pam.pam_authenticate(handle, 0);
      if (status === PAM_SUCCESS && attempt.checksAccount) {
        status = await pam.pam_acct_mgmt(handle, 0);
      }
      const user = status === PAM_SUCCESS ? userOf(pam, handle) : undefined;
      const failure = UNAVAILABLE.has(status) ? describe(pam, handle, status) : undefined;
      await pam.pam_end(handle, status);
      return { user, failure, delayMs };
    } finally {
      converse.close();
      noteDelay.close();
    }
  };
}

/** Reads the service's rules, and gives the handle of a new transaction. */
async function start(
  pam: Libpam,
  { service, configDir, user }: Attempt,
  converse: Deno.PointerValue,
): Promise<Deno.PointerValue> {
  const conv = new BigUint64Array([Deno.UnsafePointer.value(converse), 0n]);
  const out = new BigUint64Array(1);
  const first = [cString(service), cBytes(user), conv] as const;
  const status =
    await (configDir === undefined
      ? pam.pam_start(...first, out)
      : pam.pam_start_confdir?.(...first, cString(configDir), out));
  if (status === undefined) throw new Error("this libpam takes no configuration folder");
  if (status !== PAM_SUCCESS) throw new Error(`the rules of "${service}" can't be read`);
  return Deno.UnsafePointer.create(out[0]!);
}

function userOf(pam: Libpam, handle: Deno.PointerValue): ByteString {
  const out = new BigUint64Array(1);
  pam.pam_get_item(handle, PAM_USER, out);
  const name = Deno.UnsafePointer.create(out[0]!);
  if (!name) return "";
  const view = new Deno.UnsafePointerView(name);
  let length = 0;
  while (view.getUint8(length) !== 0) length++;
  return length === 0 ? "" : fromOctets(new Uint8Array(view.getArrayBuffer(length)));
}

function describe(pam: Libpam, handle: Deno.PointerValue, status: number): Text {
  return Deno.UnsafePointerView.getCString(pam.pam_strerror(handle, status)!);
}

const CONVERSE = { parameters: ["i32", "pointer", "pointer", "pointer"], result: "i32" } as const;

/** Answers hidden prompts with the password and visible ones with the user. PAM frees the answers. */
function conversation(
  libc: Libc,
  user: BufferSource,
  password: BufferSource,
): Deno.UnsafeCallback<typeof CONVERSE> {
  return Deno.UnsafeCallback.threadSafe(
    CONVERSE,
    (count, messages, out) => {
      // A pam_response is two words: the text, and a code that stays zero.
      const responses = libc.calloc(BigInt(count), BigInt(2 * POINTER_SIZE));
      if (!responses || !messages || !out) return PAM_BUF_ERR;
      const slots = words(responses, 2 * count);
      for (let i = 0; i < count; i++) {
        const message = new Deno.UnsafePointerView(messages).getPointer(i * POINTER_SIZE);
        const style = new Deno.UnsafePointerView(message!).getInt32();
        if (style !== PAM_PROMPT_ECHO_OFF && style !== PAM_PROMPT_ECHO_ON) continue;
        const answer = libc.strdup(style === PAM_PROMPT_ECHO_OFF ? password : user);
        slots[2 * i] = Deno.UnsafePointer.value(answer);
      }
      words(out, 1)[0] = Deno.UnsafePointer.value(responses);
      return PAM_SUCCESS;
    },
  );
}

function words(pointer: Deno.PointerObject, count: number): BigUint64Array {
  return new BigUint64Array(Deno.UnsafePointerView.getArrayBuffer(pointer, count * POINTER_SIZE));
}

function cBytes(bytes: ByteString): Uint8Array<ArrayBuffer> {
  return new Uint8Array(toOctets(`${bytes}\0`));
}
