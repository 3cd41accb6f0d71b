import { invite } from "./invite.ts";
import { join } from "./join.ts";
import { kick } from "./kick.ts";
import { list } from "./list.ts";
import { names } from "./names.ts";
import { part } from "./part.ts";
import { topic } from "./topic.ts";

export const CHANNEL_COMMANDS = [invite, join, kick, list, names, part, topic];
