import type { Context } from "../../commands/context.ts";
import type { Feature } from "../../commands/feature.ts";
import { chanServCommands } from "./chanserv/table.ts";
import { nickServCommands } from "./nickserv/table.ts";
import type { RegistryFeature } from "./registry_feature.ts";

/** The built-in services, through which users manage their accounts and channels by message. */
export const registry: Feature<RegistryFeature> = {
  name: "Registry",
  isOn: (config) => config.accounts.enabled,
  load: () => import("./registry_feature.ts"),
  services: [{ nick: "NickServ", purpose: "NickServ keeps your account and your nick." }, {
    nick: "ChanServ",
    purpose: "ChanServ keeps your channels, and the ranks in them.",
  }],
  serviceCommands: [
    ...nickServCommands((context) => running(context).nickServ),
    ...chanServCommands((context) => running(context).chanServ),
  ],
};

function running({ ircd }: Context): RegistryFeature {
  return ircd.features.running(registry);
}
