import { command } from "../../commands/command.ts";
import type { Context } from "../../commands/context.ts";
import type { Feature } from "../../commands/feature.ts";
import { LOGGED_IN, serviceCommand } from "../../commands/services/service.ts";
import type { PresenceFeature } from "./presence_feature.ts";

const service = "NickServ";

const running = ({ ircd }: Context): PresenceFeature => ircd.features.running(presence);

/** One user on several devices or on none, and the messages that a device has missed. */
export const presence: Feature<PresenceFeature> = {
  name: "Devices",
  isOn: ({ accounts }) =>
    accounts.multiClient || accounts.alwaysOn !== "no" || accounts.offlineMessages,
  load: () => import("./presence_feature.ts"),
  capabilities: {
    "draft/persistence": ({ accounts }) => accounts.alwaysOn === "no" ? undefined : "",
    "znc.in/self-message": () => "",
  },
  commands: [
    command({
      name: "PERSISTENCE",
      params: { min: 0, max: Infinity },
      penalty: 1,
      help: "PERSISTENCE GET | SET ON | SET OFF | SET DEFAULT\n" +
        "Show or choose whether you stay in your channels without a connection.",
      run: (context, params) => running(context).settings.persistence(context, params),
    }),
  ],
  serviceCommands: [
    serviceCommand({
      service,
      name: "CLIENTS",
      aliases: ["CLIENTS LIST"],
      syntax: "",
      help: "List your account's connections to this server.",
      who: LOGGED_IN,
      params: { min: 0, max: 0 },
      penalty: 1,
      run: (context) => running(context).clients.list(context),
    }),
    serviceCommand({
      service,
      name: "CLIENTS LOGOUT",
      syntax: "<number>|<device>",
      help: "End one of the connections that CLIENTS lists.\n" +
        "To keep a lost device out, change your password as well.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [which]) => running(context).clients.end(context, which),
    }),
    serviceCommand({
      service,
      name: "SET MULTICLIENT",
      syntax: "ON|OFF|DEFAULT",
      help: "Choose whether your connections share one nick.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [word]) => running(context).settings.setMultiClient(context, word),
    }),
    serviceCommand({
      service,
      name: "SET ALWAYS-ON",
      syntax: "ON|OFF|DEFAULT",
      help: "Choose whether you stay in your channels without a connection.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [word]) => running(context).settings.setAlwaysOn(context, word),
    }),
  ],
};
