import { escapeControls } from "../log/formats.ts";
import type { Text } from "../protocol/bytes.ts";
import type { Config } from "./config.ts";
import { isUsable, type LoadedConfig } from "./load_config.ts";
import { MASKED } from "./option.ts";
import { describeProblem } from "./problem.ts";
import type { Section } from "./section.ts";
import { SECTIONS } from "./sections.ts";

export interface ConfigTestReport {
  /** For standard output; ends in a newline. */
  readonly text: Text;
  readonly status: 0 | 1;
}

/** What `--configtest` prints, and its exit status. With `strict`, a warning fails too. */
export function configTestReport(
  loaded: LoadedConfig,
  { strict = false }: { readonly strict?: boolean } = {},
): ConfigTestReport {
  const { config, problems } = loaded;
  const failed = strict ? problems.length > 0 : !isUsable(loaded);
  const lines = [
    config.path === undefined
      ? "No configuration file found: using the defaults."
      : `Using configuration file "${config.path}" ...`,
    ...problems.map((problem) => ` - ${problem.severity}: ${describeProblem(problem)}`),
    "",
    ...dump(config),
    failed ? "The configuration has failed the test." : "The configuration is usable.",
  ];
  return {
    text: lines.map((line) => `${escapeControls(line)}\n`).join(""),
    status: failed ? 1 : 0,
  };
}

function dump(config: Config): Text[] {
  return Object.entries<Section>(SECTIONS).flatMap(([property, section]) => {
    const blocks: Record<string, unknown>[] = [config[property as keyof typeof SECTIONS]].flat();
    return blocks.flatMap((values) => dumpBlock(section, values));
  });
}

function dumpBlock({ name, options }: Section, values: Record<string, unknown>): Text[] {
  const lines = Object.entries(options).flatMap(([property, option]) => {
    const value = values[property];
    const shown = option.secret && value ? [MASKED] : option.show(value);
    return shown.map((text) => `  ${option.key} = ${text}`);
  });
  return [`[${name.toUpperCase()}]`, ...lines, ""];
}
