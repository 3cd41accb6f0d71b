import type { ServiceCommand } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import {
  ANYONE,
  LOGGED_IN,
  operatorsWith,
  serviceCommand,
} from "../../../commands/services/service.ts";

type Handlers = typeof import("./handlers.ts");

const service = "NickServ";

/** NickServ's commands. `code` gives the functions behind them, which are loaded with the feature. */
export function nickServCommands(code: (context: Context) => Handlers): ServiceCommand[] {
  return [
    serviceCommand({
      service,
      name: "REGISTER",
      syntax: "<password> [<email>]",
      help: "Make an account named after your nick, and log in to it.\n" +
        "Nobody else can then use the nick. With an e-mail address you can replace a lost password.",
      who: ANYONE,
      params: { min: 1, max: 2 },
      penalty: 1,
      run: (context, [password, email]) => code(context).register(context, password, email),
    }),
    serviceCommand({
      service,
      name: "VERIFY",
      syntax: "<account> <code>",
      help: "Send the code that was mailed to you.\n" +
        "It completes a new account, or a new address of the account that you are logged in to.",
      who: ANYONE,
      params: { min: 2, max: 2 },
      penalty: 1,
      run: (context, [name, mailed]) => code(context).verify(context, name, mailed),
    }),
    serviceCommand({
      service,
      name: "IDENTIFY",
      aliases: ["ID", "LOGIN"],
      syntax: "[<account>] <password>",
      help: "Log in.\n" +
        "Without a name, you log in to the account of your nick, or of the nick that you were refused\n" +
        "when you connected. You then get that nick. Give the name if your password has spaces.",
      who: ANYONE,
      params: { min: 1, max: 2, restIsText: true },
      run: (context, [first, second]) =>
        second === undefined
          ? code(context).identify(context, undefined, first)
          : code(context).identify(context, first, second),
    }),
    serviceCommand({
      service,
      name: "GHOST",
      syntax: "<nick> [<password>]",
      help:
        "Disconnect whoever has your account's nick, or another nick that is logged in to it.\n" +
        "If you are not logged in, give the password, which logs you in too.",
      who: ANYONE,
      params: { min: 1, max: 2, restIsText: true },
      penalty: 1,
      run: (context, [nick, password]) => code(context).ghost(context, nick, password, false),
    }),
    serviceCommand({
      service,
      name: "REGAIN",
      aliases: ["RECOVER"],
      syntax: "<nick> [<password>]",
      help: "Like GHOST, and then take the nick.",
      who: ANYONE,
      params: { min: 1, max: 2, restIsText: true },
      penalty: 1,
      run: (context, [nick, password]) => code(context).ghost(context, nick, password, true),
    }),
    serviceCommand({
      service,
      name: "LOGOUT",
      syntax: "",
      help: "Log out, and give up your account's nick.\n" +
        "You are disconnected instead if you couldn't connect as a guest, if other connections share\n" +
        "your nick, or if you are always-on.",
      who: LOGGED_IN,
      params: { min: 0, max: 0 },
      penalty: 2,
      run: (context) => code(context).logout(context),
    }),
    serviceCommand({
      service,
      name: "INFO",
      syntax: "[<account>]",
      help: "Describe an account, or your own.\n" +
        'Only its owner and operators with the privilege "accounts" see its e-mail address and state.',
      who: ANYONE,
      params: { min: 0, max: 1 },
      penalty: 1,
      run: (context, [name]) => code(context).info(context, name),
    }),
    serviceCommand({
      service,
      name: "SET PASSWORD",
      syntax: "<old> <new>",
      help: "Change your password.\n" +
        "The account's other connections and its device tokens end. If the old one has spaces, use\n" +
        "the command ACCOUNT PASSWORD.",
      who: LOGGED_IN,
      params: { min: 2, max: 2 },
      penalty: 1,
      run: (context, [old, next]) => code(context).setPassword(context, old, next),
    }),
    serviceCommand({
      service,
      name: "SET EMAIL",
      syntax: "<email>|* <password>",
      help: "Change your e-mail address, or with * remove it.\n" +
        "A new address counts once you VERIFY the code that is mailed to it.",
      who: LOGGED_IN,
      params: { min: 2, max: 2, restIsText: true },
      penalty: 1,
      run: (context, [email, password]) => code(context).setEmail(context, email, password),
    }),
    serviceCommand({
      service,
      name: "CERT ADD",
      syntax: "<password>",
      help: "Let this connection's TLS certificate log in, with SASL EXTERNAL.",
      who: LOGGED_IN,
      params: { min: 1, max: 1, restIsText: true },
      penalty: 1,
      run: (context, [password]) => code(context).certAdd(context, password),
    }),
    serviceCommand({
      service,
      name: "CERT DEL",
      syntax: "<fingerprint>",
      help: "Remove one of your certificates.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [fingerprint]) => code(context).certDel(context, fingerprint),
    }),
    serviceCommand({
      service,
      name: "CERT LIST",
      syntax: "",
      help: "List the fingerprints of your certificates.",
      who: LOGGED_IN,
      params: { min: 0, max: 0 },
      penalty: 1,
      run: (context) => code(context).certList(context),
    }),
    serviceCommand({
      service,
      name: "DROP",
      syntax: "<password>",
      help: "Delete your account, with its private history.\n" +
        "This can't be undone, and anyone may then register the name.",
      who: LOGGED_IN,
      params: { min: 1, max: 1, restIsText: true },
      penalty: 1,
      run: (context, [password]) => code(context).drop(context, password),
    }),
    serviceCommand({
      service,
      name: "SENDPASS",
      syntax: "<account>",
      help: "Have a code for a new password mailed to an account's address.",
      who: ANYONE,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [name]) => code(context).requestNewPassword(context, name),
    }),
    serviceCommand({
      service,
      name: "RESETPASS",
      syntax: "<account> <code> <password>",
      help: "Set a new password with the code from SENDPASS.\n" +
        "The account's other connections and its device tokens end.",
      who: ANYONE,
      params: { min: 3, max: 3, restIsText: true },
      penalty: 1,
      run: (context, [name, mailed, password]) =>
        code(context).resetPassword(context, name, mailed, password),
    }),
    serviceCommand({
      service,
      name: "SAREGISTER",
      syntax: "<account> <password>",
      help: "Make an account for someone else.\n" +
        "It needs no e-mail address, and works where users may not register.",
      who: operatorsWith("accounts"),
      params: { min: 2, max: 2, restIsText: true },
      run: (context, [name, password]) => code(context).registerFor(context, name, password),
    }),
    serviceCommand({
      service,
      name: "SAPASSWD",
      syntax: "<account> <password>",
      help: "Give an account a new password.\n" +
        "Its connections and device tokens end.",
      who: operatorsWith("accounts"),
      params: { min: 2, max: 2, restIsText: true },
      run: (context, [name, password]) => code(context).replacePassword(context, name, password),
    }),
    serviceCommand({
      service,
      name: "SUSPEND",
      syntax: "<account> [<duration>] [<reason>]",
      help: "Keep an account from logging in, and disconnect its users.\n" +
        "Its nick stays reserved, and its device tokens end. Without a duration, such as 12h or 7d, it\n" +
        "lasts until UNSUSPEND. The account's owner is told the reason.",
      who: operatorsWith("accounts"),
      params: { min: 1, max: 2, restIsText: true },
      run: (context, [name, rest = ""]) => code(context).suspendAccount(context, name, rest),
    }),
    serviceCommand({
      service,
      name: "UNSUSPEND",
      syntax: "<account>",
      help: "End a suspension.",
      who: operatorsWith("accounts"),
      params: { min: 1, max: 1 },
      run: (context, [name]) => code(context).unsuspend(context, name),
    }),
    serviceCommand({
      service,
      name: "LIST",
      syntax: "[<mask>]",
      help: "List accounts by name, with their state.",
      who: operatorsWith("accounts"),
      params: { min: 0, max: 1 },
      penalty: 1,
      run: (context, [mask = "*"]) => code(context).list(context, mask),
    }),
  ];
}
