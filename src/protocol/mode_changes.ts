import type { ByteString } from "./bytes.ts";
import { LIMITS } from "./limits.ts";
import { CHANNEL_MODES, isListMode } from "./modes.ts";

export interface ModeChange {
  readonly add: boolean;
  readonly mode: string;
  readonly param?: ByteString | undefined;
}

/** Reads `+iw-s`, in one or more parameters. Unknown letters are kept for the caller to refuse. */
export function parseUserModes(params: readonly ByteString[]): ModeChange[] {
  return parse(params, () => false);
}

/** Reads `+ov alice bob -t`. A change whose parameter is missing comes without one. */
export function parseChannelModes(params: readonly ByteString[]): ModeChange[] {
  return parse(params, (add, mode) => {
    const kind = CHANNEL_MODES.get(mode)?.kind ?? "flag";
    return kind === "value" ? add : kind !== "flag";
  });
}

function parse(
  params: readonly ByteString[],
  takesParam: (add: boolean, mode: string) => boolean,
): ModeChange[] {
  const changes: ModeChange[] = [];
  const rest = [...params];
  for (let letters = rest.shift(); letters !== undefined; letters = rest.shift()) {
    // A stray word after the first is a surplus parameter, not a set of modes.
    if (rest.length < params.length - 1 && !/^[+-]/.test(letters)) continue;
    let add = true;
    for (const mode of letters) {
      if (mode === "+" || mode === "-") add = mode === "+";
      else changes.push({ add, mode, param: takesParam(add, mode) ? rest.shift() : undefined });
    }
  }
  return changes;
}

/** The parameters of a MODE line after its target. */
export function formatModeChanges(changes: readonly ModeChange[]): ByteString[] {
  let letters = "";
  let adding: boolean | undefined;
  for (const { add, mode } of changes) {
    letters += add === adding ? mode : (add ? "+" : "-") + mode;
    adding = add;
  }
  return [letters, ...changes.flatMap(({ param }) => param ?? [])];
}

/**
 * Sets or removes one letter. Letters keep the order in which they were set, as ngIRCd shows them.
 */
export function withMode(modes: string, { add, mode }: ModeChange): string {
  if (!add) return modes.replace(mode, "");
  return modes.includes(mode) ? modes : modes + mode;
}

/** Splits changes into groups that each fit into a MODE line. */
export function inLines(changes: readonly ModeChange[]): ModeChange[][] {
  const groups: ModeChange[][] = [];
  let room = -1;
  for (const change of changes) {
    const cost = isListMode(change.mode) ? LIMITS.modeParams : change.param ? 1 : 0;
    if (cost > room) {
      groups.push([]);
      room = LIMITS.modeParams;
    }
    groups.at(-1)!.push(change);
    room -= cost;
  }
  return groups;
}
