import { UnreadableFile } from "./pem_file.ts";

/**
 * What was last made of some files. A key is often for root alone, or outside `ChrootDir`: once it
 * is out of reach, that must neither block every reload nor turn TLS off.
 */
export class LastLoaded<T extends { readonly warnings: readonly string[] }> {
  readonly #byPaths = new Map<string, T>();

  /** Falls back, with a warning, only where these very paths have loaded before. */
  async orKept(paths: readonly string[], load: () => Promise<T>): Promise<T> {
    const id = paths.join("\0");
    try {
      const loaded = await load();
      this.#byPaths.set(id, loaded);
      return loaded;
    } catch (error) {
      const kept = this.#byPaths.get(id);
      if (!kept || !(error instanceof UnreadableFile)) throw error;
      return { ...kept, warnings: [`${error.message}; what was read before stays in use`] };
    }
  }
}
