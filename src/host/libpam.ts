import { type ByteString, type Text, toOctets } from "../protocol/bytes.ts";
import { cString, type Libc, openLibc } from "./libc.ts";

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
  pam_authenticate: { parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
  pam_end: { parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
} as const;

const PAM_SUCCESS = 0;
const PAM_BUF_ERR = 5;
const PAM_PROMPT_ECHO_OFF = 1;
const PAM_PROMPT_ECHO_ON = 2;
const PAM_RHOST = 4;
const PAM_RUSER = 8;
const PAM_FAIL_DELAY = 10;
const POINTER_SIZE = 8;

export interface Attempt {
  readonly user: ByteString;
  readonly password: ByteString;
  readonly host: ByteString;
}

export interface PamResult {
  readonly accepted: boolean;
  /** The pause that the modules ask for after a failure, left to the caller to spare a thread. */
  readonly delayMs: number;
}

let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

/** Loads libpam, or throws. The result runs one service's `auth` modules on an attempt. */
export function loadLibpam(
  service: Text,
  configDir?: Text,
): (attempt: Attempt) => Promise<PamResult> {
  const libc = openLibc("PAM");
  const pam = (library ??= Deno.dlopen(FILE, SYMBOLS)).symbols;
  const serviceName = cString(service);
  const folder = configDir === undefined ? undefined : cString(configDir);
  const startIn = pam.pam_start_confdir;
  if (folder && !startIn) throw new Error("this libpam takes no configuration folder");

  return async ({ user, password, host }) => {
    const userName = cBytes(user);
    let delayMs = 0;
    const converse = conversation(libc, userName, cBytes(password));
    const noteDelay = Deno.UnsafeCallback.threadSafe(
      { parameters: ["i32", "u32", "pointer"], result: "void" } as const,
      (status, microseconds) => void (delayMs = status === PAM_SUCCESS ? 0 : microseconds / 1000),
    );
    try {
      const conv = new BigUint64Array([Deno.UnsafePointer.value(converse.pointer), 0n]);
      const out = new BigUint64Array(1);
      const started = await (folder && startIn
        ? startIn(serviceName, userName, conv, folder, out)
        : pam.pam_start(serviceName, userName, conv, out));
      if (started !== PAM_SUCCESS) {
        return { accepted: false, delayMs };
      }

      const handle = Deno.UnsafePointer.create(out[0]!);
      pam.pam_set_item(handle, PAM_RUSER, Deno.UnsafePointer.of(userName));
      pam.pam_set_item(handle, PAM_RHOST, Deno.UnsafePointer.of(cBytes(host)));
      if (IS_LINUX_PAM) {
        pam.pam_set_item(handle, PAM_FAIL_DELAY, noteDelay.pointer);
      }
      const status = await pam.pam_authenticate(handle, 0);
      await pam.pam_end(handle, status);
      return { accepted: status === PAM_SUCCESS, delayMs };
    } finally {
      converse.close();
      noteDelay.close();
    }
  };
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
