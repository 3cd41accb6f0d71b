import { gline, kline } from "./bans.ts";
import { kill } from "./kill.ts";
import { oper } from "./oper.ts";
import { die, rehash, restart } from "./rehash_restart_die.ts";
import { wallops } from "./wallops.ts";

export const OPERATOR_COMMANDS = [die, gline, kill, kline, oper, rehash, restart, wallops];
