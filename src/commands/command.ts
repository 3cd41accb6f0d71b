import type { ByteString } from "../protocol/bytes.ts";
import type { Failure } from "../protocol/failure.ts";
import type { Params } from "../protocol/message.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Privilege } from "../protocol/privileges.ts";
import type { SERVICE_NAMES } from "../protocol/service_names.ts";
import type { Server } from "../state/server.ts";
import type { Context, EarlyContext, QueryContext } from "./context.ts";
import { usePrivilege } from "./privileges.ts";

/** While a returned promise is pending, the connection's later lines wait. */
export type Result = void | Promise<void>;

interface Description {
  readonly name: string;
  /** The syntax, then the explanation, line by line. */
  readonly help: string;
  /** The seconds for which its sender is slowed. */
  readonly penalty?: number;
  /** The channel, where this use is a question that clients ask about each channel they join. */
  readonly asksAbout?: (params: readonly ByteString[]) => ByteString | undefined;
  /** In bytes, where its line may be longer than others. */
  readonly maxLine?: number;
  /** Keeps it to the IRC operators who have this privilege. */
  readonly privilege?: Privilege;
  /** The privilege that one use takes, where that depends on the parameters. */
  readonly privilegeFor?: (params: readonly ByteString[]) => Privilege | undefined;
  /** Whether one use could lead to every privilege, and so takes them all. */
  readonly takesAllPrivileges?: (params: readonly ByteString[]) => boolean;
  /** Never answered, not even with an error, so that two programs can't loop. */
  readonly silent?: true;
}

interface Definition<C, Min extends number> extends Description {
  readonly params: { readonly min: Min; readonly max: number };
  run(context: C, params: Params<Min>): Result;
}

interface Routed {
  /** Which of `count` parameters names the server that is to answer, if one does. */
  readonly serverParam?: (count: number) => number | undefined;
  /** The privileges with which an operator learns more from it than other users do. */
  readonly showsMoreWith?: readonly Privilege[];
  /** Runs on each server that passes it on. */
  readonly onTheWay?: (context: QueryContext, toward: Server) => void;
}

interface Runnable<C> extends Description {
  readonly params: { readonly min: number; readonly max: number };
  run(context: C, params: readonly ByteString[]): Result;
}

export type Query = Runnable<QueryContext> & Routed & { readonly from: "any user" };

export type Command =
  | Runnable<EarlyContext> & { readonly from: "any connection" }
  | Runnable<Context> & { readonly from: "local user" }
  | Query;

/** A command of registered local users. */
export function command<const Min extends number>(definition: Definition<Context, Min>): Command {
  return { ...definition as Runnable<Context>, from: "local user" };
}

/** A command that also works before registration. */
export function earlyCommand<const Min extends number>(
  definition: Definition<EarlyContext, Min>,
): Command {
  return { ...definition as Runnable<EarlyContext>, from: "any connection" };
}

/** A command that users of other servers may send too. It can't reach the asker's connection. */
export function query<const Min extends number>(
  definition: Definition<QueryContext, Min> & Routed,
): Query {
  return { ...definition as Runnable<QueryContext> & Routed, from: "any user" };
}

/**
 * Checks what the table says of a command: how many parameters, and for whom. It runs before a query
 * is passed on, because other servers don't know an operator's privileges.
 */
export function refuseUse(
  { ircd, user }: Pick<EarlyContext, "ircd" | "user">,
  command: Command,
  params: readonly ByteString[],
): Numeric | undefined {
  const { min, max } = command.params;
  if (params.length < min || params.length > max) return errors.needMoreParams(command.name);
  const privilege = command.privilege ?? command.privilegeFor?.(params);
  if (!privilege) return undefined;
  if (user?.privileges && command.takesAllPrivileges?.(params)) return errors.noPrivileges();
  // Later parameters may be passwords, as those of CONNECT are.
  const what = [command.name, ...params.slice(0, 1)].join(" ");
  return user && usePrivilege({ ircd, user }, privilege, what) ? undefined : errors.noPrivileges();
}

/**
 * A built-in service, such as NickServ: a nick that answers this server's users. It is no user in
 * the snapshot, and no link hears of it or of what is said to it.
 */
export interface Service {
  /** One of `SERVICE_NAMES`, so that no user can have it. */
  readonly nick: typeof SERVICE_NAMES[number];
  /** What it is for, in a sentence. It is its real name in WHOIS, and opens its HELP. */
  readonly purpose: ByteString;
}

/** The context of a command to a service. */
export interface ServiceContext extends Context {
  /** Answers with a NOTICE from the service. */
  readonly tell: (text: ByteString) => void;
}

/** The last line of a command's answer, why it was refused, or nothing if all has been told. */
export type Answer = ByteString | Failure | void;

/** Who may use a service's command. */
export interface Permission {
  /** A sentence for HELP and the manual, such as "For IRC operators." */
  readonly description: string;
  /** What an IRC operator needs, where the command is for operators alone. */
  readonly privilege?: Privilege;
  /** Runs just before the command, with nothing awaited in between. */
  refuse(context: Context, params: readonly ByteString[]): Failure | undefined;
}

/** A row in the table of a service, which also gives its HELP and its part of the manual. */
export interface ServiceCommand {
  /** The service's nick. A feature may add a command to a service that another provides. */
  readonly service: Service["nick"];
  /** In upper case: one word, or two as in `SET PASSWORD`. */
  readonly name: string;
  /** Other names that it answers to. */
  readonly aliases?: readonly string[];
  /** What follows the name, such as `<nick> [<password>]`. */
  readonly syntax: string;
  /** Lines of at most 100 characters. The first is a whole sentence, which the index shows. */
  readonly help: string;
  readonly who: Permission;
  /** With `restIsText`, the last of `max` parameters takes the rest of the line, with its spaces. */
  readonly params: { readonly min: number; readonly max: number; readonly restIsText?: true };
  /** The seconds for which its sender is slowed. */
  readonly penalty?: number;
  /** If the store fails, it may simply throw: the user is told to try again later. */
  run(context: ServiceContext, params: readonly ByteString[]): Answer | Promise<Answer>;
}
