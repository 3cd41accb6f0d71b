import type { Config } from "../config/config.ts";

/** Where services own the names of accounts, PAM must not hand them out too. */
export function expectsServices({ servers }: Config): boolean {
  return servers.some(({ serviceMask }) => serviceMask.length > 0);
}
