import { join } from "node:path";
import { PASSWORD } from "../../support/scripted_peer.ts";
import { Peer, requirePeer } from "./peer.ts";

export const SERVICES_NAME = "services.test";

/** The nick that both packages know as their operator, once it is registered. */
export const SERVICES_OPERATOR = "boss";

/** The protocols in which services link. */
export const PROTOCOLS = ["ngircd", "inspircd"] as const;

type Protocol = typeof PROTOCOLS[number];

const NOBODY = 65534;

/** Neither package wants to run as root. `folder` keeps the database between runs. */
function run(program: string, args: string[], folder: string): Peer {
  Deno.chmodSync(folder, 0o777);
  const account = Deno.uid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  return new Peer(requirePeer(program), args, { cwd: folder, ...account });
}

const ANOPE_COMMANDS = {
  NickServ: {
    REGISTER: ["ns_register", "nickserv/register"],
    IDENTIFY: ["ns_identify", "nickserv/identify"],
    LOGOUT: ["ns_logout", "nickserv/logout"],
    CERT: ["ns_cert", "nickserv/cert"],
    RECOVER: ["ns_recover", "nickserv/recover"],
    AJOIN: ["ns_ajoin", "nickserv/ajoin"],
  },
  ChanServ: {
    REGISTER: ["cs_register", "chanserv/register"],
    MODE: ["cs_mode", "chanserv/mode"],
    TOPIC: ["cs_topic", "chanserv/topic"],
  },
  HostServ: {
    SET: ["hs_set", "hostserv/set"],
    ON: ["hs_on", "hostserv/on"],
    OFF: ["hs_off", "hostserv/off"],
  },
  MemoServ: { LIST: ["ms_list", "memoserv/list"] },
  OperServ: {
    AKILL: ["os_akill", "operserv/akill"],
    JUPE: ["os_jupe", "operserv/jupe"],
    SVSNICK: ["os_svs", "operserv/svsnick"],
    SVSPART: ["os_svs", "operserv/svspart"],
    UPDATE: ["os_update", "operserv/update"],
  },
};

/** Anope's parser wants each setting on a line of its own. */
const block = (name: string, settings: Record<string, string | number>): string =>
  `${name}\n{\n${Object.entries(settings).map(([key, it]) => `${key} = "${it}"\n`).join("")}}\n`;

export function startAnope(folder: string, port: number, protocol: Protocol = "ngircd"): Peer {
  const blocks = [
    block("uplink", { host: "127.0.0.1", port, password: PASSWORD }),
    block("serverinfo", {
      name: SERVICES_NAME,
      description: "Services",
      ...protocol === "inspircd" && { id: "00A" },
      pid: join(folder, "anope.pid"),
      motd: join(folder, "motd"),
    }),
    ...(protocol === "ngircd" ? ["ngircd"] : ["inspircd20", "m_sasl"]).map((name) =>
      block("module", { name })
    ),
    block("networkinfo", {
      networkname: "Test",
      nicklen: 9,
      userlen: 20,
      hostlen: 63,
      chanlen: 50,
      vhost_chars: "abcdefghijklmnopqrstuvwxyz.",
    }),
    block("options", {
      casemap: "ascii",
      readtimeout: "1s",
      warningtimeout: "4h",
      timeoutcheck: 1,
    }),
    block("opertype", { name: "Root", commands: "*", privs: "*" }),
    block("oper", { name: SERVICES_OPERATOR, type: "Root" }),
    block("module", { name: "db_flatfile", database: "anope.db" }),
    block("module", { name: "enc_sha256" }),
    block("module", { name: "ns_set" }),
    ...["AUTOOP", "AUTOOWNER", "MODE", "TOPIC"].map((name) =>
      block("privilege", { name, rank: 1, level: 5 })
    ),
    ...Object.entries(ANOPE_COMMANDS).flatMap(([nick, commands]) => [
      block("service", { nick, user: "services", host: SERVICES_NAME, gecos: nick }),
      block("module", {
        name: nick.toLowerCase(),
        client: nick,
        defaults: "autoop keeptopic",
        akillonadd: "yes",
      }),
      ...Object.entries(commands).flatMap(([name, [module, command]]) => [
        block("module", { name: module!, ...name === "AJOIN" && { ajoinmax: 5 } }),
        block("command", { service: nick, name, command: command! }),
      ]),
    ]),
  ];
  Deno.writeTextFileSync(join(folder, "services.conf"), blocks.join(""));
  for (const name of ["backups", "runtime"]) {
    Deno.mkdirSync(join(folder, name), { recursive: true });
    Deno.chmodSync(join(folder, name), 0o777);
  }
  const places = ["confdir", "dbdir", "logdir"].map((option) => `--${option}=${folder}`);
  const args = ["--nofork", "--modulesdir=/usr/lib/anope", ...places];
  return run("anope", args, folder);
}

const ATHEME_MODULES = {
  backend: ["opensex"],
  crypto: ["pbkdf2v2"],
  nickserv: ["main", "register", "identify", "cert", "enforce", "logout"],
  chanserv: ["main", "register", "set_core", "set_mlock", "set_guard", "topic"],
  hostserv: ["main", "vhost", "onoff"],
  memoserv: ["main", "list"],
  operserv: ["main", "update", "akill", "jupe"],
};

export function startAtheme(folder: string, port: number, protocol: Protocol = "ngircd"): Peer {
  const saslserv = protocol === "ngircd" ? [] : ["main", "plain", "external"];
  const modules = Object.entries({ protocol: [protocol], ...ATHEME_MODULES, saslserv })
    .flatMap(([group, names]) => names.map((name) => `loadmodule "modules/${group}/${name}";`));
  const services = ["NickServ", "ChanServ", "HostServ", "MemoServ", "OperServ", "SaslServ"].map((
    nick,
  ) =>
    `${nick.toLowerCase()} { nick = "${nick}"; user = "services"; host = "${SERVICES_NAME}";
      real = "${nick}"; };`
  );
  const numeric = protocol === "ngircd" ? "" : 'numeric = "00A";';
  const text = `${modules.join("\n")}
serverinfo { name = "${SERVICES_NAME}"; desc = "Services"; ${numeric} recontime = 10;
  netname = "Test"; hidehostsuffix = "hidden"; adminname = "Admin"; adminemail = "a@services.test";
  registeremail = "a@services.test"; maxlogins = 20; maxusers = 5; mdlimit = 30; auth = none;
  casemapping = ascii; };
uplink "irc.test" { host = "127.0.0.1"; port = ${port}; password = "${PASSWORD}"; };
${services.join("\n")}
general { flood_msgs = 0; commit_interval = 5; join_chans; };
operclass "root" { privs = { user:vhost; user:auspex; general:admin; operserv:akill; operserv:jupe; chan:cmodes; }; };
operator "${SERVICES_OPERATOR}" { operclass = "root"; };
`;
  const [config, log, pid] = ["conf", "log", "pid"].map((it) => join(folder, `atheme.${it}`));
  Deno.writeTextFileSync(config!, text);
  const args = ["-n", "-d", "-c", config!, "-l", log!, "-p", pid!, "-D", folder];
  return run("atheme-services", args, folder);
}
