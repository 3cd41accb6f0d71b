import assert from "node:assert/strict";
import { loadConfig } from "../../src/config/load_config.ts";
import { describeProblem } from "../../src/config/problem.ts";
import { createDaemon } from "../../src/daemon/daemon.ts";
import { TestClient } from "./client.ts";
import { configText, freePort } from "./config_text.ts";

/**
 * Starts a daemon in this process, on a free loopback port. `extra` is appended to the
 * configuration; as a function it gets the server's own temporary folder. `options` go to the
 * daemon. Disposing of it fails the test if a guard has caught an exception.
 */
export async function startServer(extra = "", options = {}) {
  const server = new TestServer(await Deno.makeTempDir({ prefix: "denircd-" }));
  try {
    await server.start(extra, options);
  } catch (error) {
    await Deno.remove(server.folder, { recursive: true });
    throw error;
  }
  return server;
}

class TestServer {
  daemon;
  port = freePort();
  /** Each as `level: message`. */
  logged = [];
  faults = [];
  #clients = [];

  constructor(folder) {
    this.folder = folder;
    this.configPath = `${folder}/ngircd.conf`;
  }

  async start(extra, options = {}) {
    const levels = ["debug", "info", "notice", "warn", "error"];
    const log = Object.fromEntries(
      levels.map((level) => [level, (message) => this.logged.push(`${level}: ${message}`)]),
    );
    const load = () => loadConfig(this.configPath);
    for (let attempt = 1;; attempt++) {
      await this.writeConfig(extra);
      const { config, problems } = await load();
      assert.deepEqual(problems.filter((it) => it.severity === "error").map(describeProblem), []);
      const onFault = (error) => this.faults.push(error);
      try {
        this.daemon = await createDaemon({ config, loadConfig: load, log, onFault, ...options });
        break;
      } catch (error) {
        // Tests run side by side, and another may have taken the port.
        if (attempt === 5 || !error.message.includes(`:${this.port}`)) throw error;
        this.port = freePort();
      }
    }
    try {
      await this.daemon.serve();
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  async writeConfig(extra) {
    const text = typeof extra === "function" ? await extra(this.folder) : extra;
    await Deno.writeTextFile(this.configPath, configText(this.port, text));
  }

  /** Gives the reason where the reload fails. */
  async reload(extra = "") {
    await this.writeConfig(extra);
    return await this.daemon.reload();
  }

  /** Wraps a connection, and closes it with the server. */
  adopt(conn) {
    const client = new TestClient(conn);
    this.#clients.push(client);
    return client;
  }

  /** A connection that has said nothing yet. */
  async connect(port = this.port) {
    return this.adopt(await Deno.connect({ hostname: "127.0.0.1", port }));
  }

  /** A registered client. `options`: `capabilities`, `password`. */
  async user(nick, options) {
    const client = await this.connect();
    await client.register(nick, options);
    return client;
  }

  async users(...nicks) {
    const clients = [];
    for (const nick of nicks) clients.push(await this.user(nick));
    return clients;
  }

  async operator(nick, options) {
    const client = await this.user(nick, options);
    await client.does("OPER root secret").until("381 *");
    return client;
  }

  /** Members of a channel, with nothing left to read. Takes nicks or clients; the first has `o`. */
  async joined(channel, ...members) {
    const clients = [];
    for (const member of members) {
      clients.push(typeof member === "string" ? await this.user(member) : member);
      await clients.at(-1).does(`JOIN ${channel}`);
    }
    for (const client of clients) await client.drain();
    return clients;
  }

  async stop() {
    this.daemon.stop();
    await Promise.all(this.#clients.splice(0).map((client) => client.close()));
    await this.daemon.stopped;
  }

  async [Symbol.asyncDispose]() {
    await this.stop();
    await Deno.remove(this.folder, { recursive: true });
    if (this.faults.length) throw this.faults[0];
  }
}
