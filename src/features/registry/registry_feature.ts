import "../../store/sasl_prep.ts"; // A login may need it after a chroot, when nothing can be loaded.
import type { RunningFeature } from "../../commands/feature.ts";
import * as nickServ from "./nickserv/handlers.ts";
import { explainReservedNick } from "./nickserv/identify.ts";

/** The registry while it runs: the code behind the commands of its services. */
export class RegistryFeature implements RunningFeature {
  readonly nickServ = nickServ;
  readonly onWelcome = explainReservedNick;
}

export function start(): RegistryFeature {
  return new RegistryFeature();
}
