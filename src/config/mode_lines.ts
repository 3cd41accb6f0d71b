import type { ByteString } from "../protocol/bytes.ts";
import { MASKED } from "./option.ts";

interface Step {
  readonly sign: string;
  readonly letter: string;
  readonly takesParameter: boolean;
  /** The position of its parameter among the line's words, which may end before it. */
  readonly position: number;
}

function walk(line: ByteString): { words: ByteString[]; steps: Step[] } {
  const words = line.split(/[ \t]+/);
  const steps: Step[] = [];
  let sign = "+";
  let position = 1;
  for (const letter of words[0] ?? "") {
    if (letter === "+" || letter === "-") {
      sign = letter;
      continue;
    }
    const takesParameter = (sign === "+" ? "beIqaohvkl" : "beIqaohv").includes(letter);
    steps.push({ sign, letter, takesParameter, position });
    if (takesParameter) position++;
  }
  return { words, steps };
}

/** A line of `Modes` without the channel key that it sets. */
export function maskKeys(line: ByteString): ByteString {
  const { words, steps } = walk(line);
  const keys = steps.filter((step) => step.letter === "k").map((step) => step.position);
  return words.map((word, position) => keys.includes(position) ? MASKED : word).join(" ");
}

export interface CompletedLines {
  /** Each starts with a sign, and has all its parameters. */
  readonly lines: readonly ByteString[];
  /** The letters that took their parameter from `spares`. */
  readonly used: ReadonlySet<string>;
  /** The letters that were left out for want of a parameter. */
  readonly lacking: ReadonlySet<string>;
}

/** Gives the modes that were written without their parameter the one in `spares`. */
export function supplyParameters(
  written: readonly ByteString[],
  spares: Readonly<Record<string, ByteString>>,
): CompletedLines {
  const used = new Set<string>();
  const lacking = new Set<string>();
  const lines = written.map((line) => {
    const { words, steps } = walk(line);
    const parameters: ByteString[] = [];
    let modes = "";
    let lastSign = "";
    for (const { sign, letter, takesParameter, position } of steps) {
      if (takesParameter) {
        const parameter = words[position] ?? spares[letter];
        if (!parameter) {
          lacking.add(letter);
          continue;
        }
        if (position >= words.length) used.add(letter);
        parameters.push(parameter);
      }
      modes += sign === lastSign ? letter : sign + letter;
      lastSign = sign;
    }
    return [modes, ...parameters].join(" ");
  });
  return { lines: lines.filter((line) => line !== ""), used, lacking };
}
