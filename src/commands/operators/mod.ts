import { gline, kline } from "./bans.ts";
import { die, rehash, restart } from "./control.ts";
import { kill } from "./kill.ts";
import { oper } from "./oper.ts";

export const OPERATOR_COMMANDS = [die, gline, kill, kline, oper, rehash, restart];
