import type { RunningFeature } from "../../commands/feature.ts";
import * as nickServ from "./nickserv/handlers.ts";

/** The registry while it runs: the code behind the commands of its services. */
export class RegistryFeature implements RunningFeature {
  readonly nickServ = nickServ;

  configure(): void {}
}

export function start(): RegistryFeature {
  return new RegistryFeature();
}
