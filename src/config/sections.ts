import { accounts } from "./sections/accounts.ts";
import { channel } from "./sections/channel.ts";
import { global } from "./sections/global.ts";
import { history } from "./sections/history.ts";
import { limits } from "./sections/limits.ts";
import { operator } from "./sections/operator.ts";
import { options } from "./sections/options.ts";
import { proxy } from "./sections/proxy.ts";
import { server } from "./sections/server.ts";
import { ssl } from "./sections/ssl.ts";
import { storage } from "./sections/storage.ts";
import { webSocket } from "./sections/websocket.ts";

/** The table of options: each section under its property in `Config`, in `--configtest` order. */
export const SECTIONS = {
  global,
  limits,
  options,
  ssl,
  webSocket,
  proxy,
  storage,
  accounts,
  history,
  operators: operator,
  servers: server,
  channels: channel,
} as const;

export type Settings = {
  readonly [P in keyof typeof SECTIONS]: NonNullable<typeof SECTIONS[P]["value"]>;
};
