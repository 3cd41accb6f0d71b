import { integer, path } from "../option.ts";
import { section } from "../section.ts";

export const uploads = section({
  name: "Uploads",
  doc: "Files that accounts share by link, on the ports of [Web]. See " +
    "[Uploads](web.md#uploads).",
  options: {
    folder: path(
      "Folder",
      "Where the files are kept; without it, nobody can upload. It is created if need be, and " +
        "lies inside `ChrootDir`. A change to another folder needs a restart.",
    ),
    maxFileMiB: integer("MaxFileMiB", "The largest size of one file.", { default: 25, min: 1 }),
    maxAccountMiB: integer("MaxAccountMiB", "The most that one account's files may take up.", {
      default: 250,
      min: 1,
    }),
    maxTotalMiB: integer("MaxTotalMiB", "The most that all files together may take up.", {
      default: 2048,
      min: 1,
    }),
    retentionDays: integer(
      "RetentionDays",
      "Older files are deleted, except for avatars; 0 keeps them all.",
      { default: 30, max: 36_500 },
    ),
  },
});
