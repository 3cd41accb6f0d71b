import type { Daemon } from "../daemon/daemon.ts";
import { hasLibc, openLibc } from "../host/libc.ts";
import type { AdjustableLog } from "../log/create_log.ts";

const SIGUSR1 = Deno.build.os === "linux" ? 10 : 30;
const SIG_IGN = 1n;
const STOP_SIGNALS: readonly Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGQUIT"];

/** Gives signals ngIRCd's meanings. One that comes during a start waits for the daemon. */
export class SignalRelay {
  #serving = Promise.withResolvers<Daemon>();
  #terminated = false;

  constructor(log: AdjustableLog) {
    for (const signal of STOP_SIGNALS) {
      this.#on(signal, (daemon) => {
        log.notice(`Stopping on ${signal}`);
        daemon.stop();
      });
      Deno.addSignalListener(signal, () => this.#terminated = true);
    }
    if (Deno.build.os === "windows") return;
    this.#on("SIGHUP", (daemon) => daemon.reload());
    this.#on("SIGUSR1", () => {
      log.debugging = !log.debugging;
      log.notice(`Debug messages are ${log.debugging ? "on" : "off"}`);
    });
    this.#on("SIGUSR2", ({ connectionCount }) => {
      const megabytes = Math.round(Deno.memoryUsage().rss / 2 ** 20);
      log.notice(`State: connections ${connectionCount}, memory ${megabytes} MiB`);
    });
    // `deno run` would also open its debugger, and so the process, to every local user.
    if (!Deno.build.standalone && hasLibc) openLibc("SIGUSR1").signal(SIGUSR1, SIG_IGN);
  }

  /** Whether a stop signal has come, which overrides a RESTART under way. */
  get terminated(): boolean {
    return this.#terminated;
  }

  /** Passes signals to a daemon until it stops. */
  async until(daemon: Daemon): Promise<"exit" | "restart"> {
    this.#serving.resolve(daemon);
    const outcome = await daemon.stopped;
    this.#serving = Promise.withResolvers();
    return outcome;
  }

  #on(signal: Deno.Signal, action: (daemon: Daemon) => unknown): void {
    Deno.addSignalListener(signal, () => this.#serving.promise.then(action));
  }
}
