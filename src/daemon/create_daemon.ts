import { Daemon, type DaemonOptions } from "./daemon.ts";

/** Does all that may need privileges. Rejects with an error whose message is one clear line. */
export async function createDaemon(options: DaemonOptions): Promise<Daemon> {
  const { config, hashIterations } = options;
  const storage = config.storage.database
    ? await (await import("./storage.ts")).Storage.load(config, hashIterations)
    : undefined;
  const daemon = new Daemon(options, storage);
  try {
    await daemon.configure(config);
  } catch (error) {
    await storage?.close();
    throw error;
  }
  return daemon;
}
