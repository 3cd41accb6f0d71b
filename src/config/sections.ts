import { accounts } from "./sections/accounts.ts";
import { acme } from "./sections/acme.ts";
import { ban } from "./sections/ban.ts";
import { channel } from "./sections/channel.ts";
import { connectionClass } from "./sections/class.ts";
import { dnsbl } from "./sections/dnsbl.ts";
import { filter } from "./sections/filter.ts";
import { global } from "./sections/global.ts";
import { history } from "./sections/history.ts";
import { limits } from "./sections/limits.ts";
import { mail } from "./sections/mail.ts";
import { metrics } from "./sections/metrics.ts";
import { operator } from "./sections/operator.ts";
import { options } from "./sections/options.ts";
import { proxy } from "./sections/proxy.ts";
import { push } from "./sections/push.ts";
import { reserved } from "./sections/reserved.ts";
import { server } from "./sections/server.ts";
import { ssl } from "./sections/ssl.ts";
import { storage } from "./sections/storage.ts";
import { uploads } from "./sections/uploads.ts";
import { web } from "./sections/web.ts";
import { webSocket } from "./sections/websocket.ts";

/** The table of options: each section under its property in `Config`, in `--configtest` order. */
export const SECTIONS = {
  global,
  limits,
  options,
  ssl,
  webSocket,
  web,
  acme,
  proxy,
  storage,
  accounts,
  mail,
  history,
  push,
  uploads,
  metrics,
  operators: operator,
  servers: server,
  channels: channel,
  classes: connectionClass,
  bans: ban,
  filters: filter,
  dnsbls: dnsbl,
  reserved,
} as const;

export type Settings = {
  readonly [P in keyof typeof SECTIONS]: NonNullable<typeof SECTIONS[P]["value"]>;
};
