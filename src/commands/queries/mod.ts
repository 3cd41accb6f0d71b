import { admin, info, time, version } from "./about_server.ts";
import { summon, users } from "./disabled.ts";
import { help, helpop } from "./help.ts";
import { ison, userhost } from "./ison_userhost.ts";
import { isupport } from "./isupport.ts";
import { links } from "./links.ts";
import { lusers } from "./lusers.ts";
import { monitor } from "./monitor.ts";
import { motd } from "./motd.ts";
import { servlist } from "./servlist.ts";
import { stats } from "./stats.ts";
import { trace } from "./trace.ts";
import { who } from "./who.ts";
import { whois } from "./whois.ts";
import { whowas } from "./whowas.ts";

export const QUERY_COMMANDS = [
  admin,
  help,
  helpop,
  info,
  ison,
  isupport,
  links,
  lusers,
  monitor,
  motd,
  servlist,
  stats,
  summon,
  time,
  trace,
  userhost,
  users,
  version,
  who,
  whois,
  whowas,
];
