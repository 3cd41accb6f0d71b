import type { ByteString } from "../protocol/bytes.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { isOperator, type User } from "../state/user.ts";
import type { Command } from "./command.ts";

/** Checks what the table says of a command: how many parameters, and for whom. */
export function refuseUse(
  command: Command,
  user: User | undefined,
  params: readonly ByteString[],
): Numeric | undefined {
  const { min, max } = command.params;
  if (params.length < min || params.length > max) return errors.needMoreParams(command.name);
  if (command.operatorsOnly && !(user && isOperator(user))) return errors.noPrivileges();
  return undefined;
}
