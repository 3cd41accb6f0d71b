import type { ByteString } from "../protocol/bytes.ts";
import { errorAt, type Problem } from "./problem.ts";
import { SECTIONS } from "./sections.ts";
import type { SettingsReader } from "./settings_reader.ts";

/**
 * Finds the [Filter] blocks whose pattern can't be used. It is apart from the section's own checks,
 * because the library for patterns is loaded only for a configuration that has one.
 */
export async function checkFilters({ blocks }: SettingsReader): Promise<Problem[]> {
  const filters = blocks.filter(({ section, values }) =>
    section === SECTIONS.filters && values.pattern
  );
  if (filters.length === 0) return [];
  const { faultOfPattern } = await import("../protocol/patterns.ts");
  return filters.flatMap((block): Problem[] => {
    const fault = faultOfPattern(block.values.pattern as ByteString);
    return fault ? [errorAt(block.placeOf("pattern"), `"Pattern" ${fault}`)] : [];
  });
}
