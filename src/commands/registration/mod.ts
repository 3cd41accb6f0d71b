import { cap } from "./cap.ts";
import { charconv } from "./charconv.ts";
import { get, post } from "./http_methods.ts";
import { nick } from "./nick.ts";
import { pass } from "./pass.ts";
import { ping, pong } from "./ping.ts";
import { error, quit } from "./quit.ts";
import { setname } from "./setname.ts";
import { user } from "./user.ts";
import { webirc } from "./webirc.ts";

export const REGISTRATION_COMMANDS = [
  cap,
  charconv,
  error,
  get,
  nick,
  pass,
  ping,
  pong,
  post,
  quit,
  setname,
  user,
  webirc,
];
