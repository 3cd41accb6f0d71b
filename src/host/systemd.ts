import type { Log } from "../log/log.ts";
import { checked, cString, openLibc } from "./libc.ts";

const FIRST_PASSED_DESCRIPTOR = 3;
const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const SOCK_NONBLOCK = 0o4000;
const SOCK_CLOEXEC = 0o2000000;
const F_SETFD = 2;
const F_DUPFD_CLOEXEC = 1030;

const numberIn = (variable: string): number => Number(Deno.env.get(variable) ?? 0);

/**
 * The listening sockets that systemd passed to `startedPid`, as in sd_listen_fds(3). They are
 * copies, free to be closed: the originals stay open for the process that follows a RESTART.
 */
export function inheritedSockets(startedPid: number): number[] {
  if (Deno.build.os !== "linux" || numberIn("LISTEN_PID") !== startedPid) return [];
  const libc = openLibc("Socket activation");
  return Array.from({ length: numberIn("LISTEN_FDS") }, (_, index) => {
    const descriptor = FIRST_PASSED_DESCRIPTOR + index;
    const action = `use descriptor ${descriptor} of LISTEN_FDS`;
    checked(libc, action, () => libc.fcntl(descriptor, F_SETFD, 0));
    return checked(libc, action, () => libc.fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
  });
}

/** Tells the service manager of a state such as `READY=1`, as in sd_notify(3). */
type Notify = (state: string) => void;

/**
 * Connects to the service manager at once, since its socket is out of reach after a chroot. A
 * failure is only a warning: a shell or a container may hand down the variable of a socket that is
 * gone.
 */
export function connectNotify(log: Log): Notify | undefined {
  const path = Deno.env.get("NOTIFY_SOCKET");
  if (Deno.build.os !== "linux" || !path) return undefined;
  try {
    return connectTo(path);
  } catch (error) {
    log.warn(`NOTIFY_SOCKET is ignored. ${(error as Error).message}`);
    return undefined;
  }
}

function connectTo(path: string): Notify {
  const libc = openLibc("NOTIFY_SOCKET");
  const name = cString(path.replace(/^@/, "\0")).subarray(0, -1);
  const address = new Uint8Array([AF_UNIX, 0, ...name]);
  const action = `reach the service manager at ${path}`;
  const type = SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
  const socket = checked(libc, action, () => libc.socket(AF_UNIX, type, 0));
  checked(libc, action, () => libc.connect(socket, address, address.length));
  return (state) => {
    const bytes = cString(state);
    libc.send(socket, bytes, BigInt(bytes.length - 1), 0);
  };
}

/** Tells the unit's watchdog, if it has one, at intervals that the event loop still runs. */
export function feedWatchdog(notify: Notify): void {
  const limitMs = numberIn("WATCHDOG_USEC") / 1000;
  if (!(limitMs > 0) || (numberIn("WATCHDOG_PID") || Deno.pid) !== Deno.pid) return;
  Deno.unrefTimer(setInterval(() => notify("WATCHDOG=1"), limitMs / 3));
}

/**
 * Whether standard output goes to the journal. `JOURNAL_STREAM` is compared with the real stream,
 * because a shell that runs under systemd hands the variable down.
 */
export function stdoutIsJournal(): boolean {
  const stream = Deno.env.get("JOURNAL_STREAM");
  if (!stream) return false;
  try {
    const { dev, ino } = Deno.statSync("/proc/self/fd/1");
    return stream === `${dev}:${ino}`;
  } catch {
    return false;
  }
}
