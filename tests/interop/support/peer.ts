import { delimiter, join } from "node:path";

export { freePort } from "../../support/config_text.ts";

const START_TIMEOUT_MS = 30_000;

/** The path of an installed program. Debian keeps daemons in sbin, which a user's PATH lacks. */
export function requirePeer(program: string): string {
  const folders = [
    ...(Deno.env.get("PATH") ?? "").split(delimiter),
    "/usr/sbin",
    "/usr/local/sbin",
  ];
  for (const folder of folders) {
    try {
      if (Deno.statSync(join(folder, program)).isFile) return join(folder, program);
    } catch { /* Not in this folder. */ }
  }
  throw new Error(`${program} is not installed: run scripts/install_peers.sh as root`);
}

/** A temporary folder that a daemon can still read after it has dropped its privileges. */
export async function tempFolder(files: Record<string, string> = {}) {
  const path = await Deno.makeTempDir({ prefix: "denircd-interop-" });
  await Deno.chmod(path, 0o755);
  for (const [name, text] of Object.entries(files)) {
    await Deno.writeTextFile(join(path, name), text);
  }
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
}

/** A running program whose output is kept. Disposing of it kills it. */
export class Peer implements AsyncDisposable {
  /** Standard output and standard error so far. */
  output = "";
  readonly exited: Promise<Deno.CommandStatus>;
  #child: Deno.ChildProcess;
  #running = true;
  #progress = Promise.withResolvers<void>();

  constructor(readonly program: string, args: string[], options: Deno.CommandOptions = {}) {
    this.#child = new Deno.Command(program, {
      args,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      ...options,
    }).spawn();
    this.exited = Promise.all([
      this.#child.status,
      this.#collect(this.#child.stdout),
      this.#collect(this.#child.stderr),
    ]).then(([status]) => {
      this.#running = false;
      this.#progress.resolve();
      return status;
    });
  }

  get pid(): number {
    return this.#child.pid;
  }

  signal(signal: Deno.Signal): void {
    this.#child.kill(signal);
  }

  /** Waits until the output matches; fails, quoting it, if the program ends or stalls first. */
  async logged(pattern: RegExp, timeoutMs = START_TIMEOUT_MS): Promise<RegExpMatchArray> {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      this.#progress.resolve();
    }, timeoutMs);
    try {
      for (;;) {
        const match = this.output.match(pattern);
        if (match) return match;
        if (late || !this.#running) {
          throw new Error(`${this.program} never printed ${pattern}:\n${this.output}`);
        }
        await this.#progress.promise;
        this.#progress = Promise.withResolvers();
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** Waits until a loopback port accepts a connection. */
  async listening(port: number): Promise<void> {
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (this.#running && Date.now() < deadline) {
      try {
        return (await Deno.connect({ hostname: "127.0.0.1", port })).close();
      } catch {
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    }
    throw new Error(`${this.program} never listened on port ${port}:\n${this.output}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      this.#child.kill("SIGKILL");
    } catch { /* It has ended already. */ }
    await this.exited;
  }

  async #collect(stream: ReadableStream<BufferSource>): Promise<void> {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      this.output += text;
      this.#progress.resolve();
    }
  }
}
