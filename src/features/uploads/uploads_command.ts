import type { Result } from "../../commands/command.ts";
import type { Context, Report } from "../../commands/context.ts";
import { usePrivilege } from "../../commands/privileges.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { Config } from "../../config/config.ts";
import { uploadsUrl } from "../../config/web_address.ts";
import { reasonOf } from "../../log/error_text.ts";
import { type ByteString, fromText, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { formatTime } from "../../protocol/stamp.ts";
import { linkPath, tokenIn } from "./upload.ts";
import type { UploadFolder } from "./upload_folder.ts";
import { MIB } from "./upload_site.ts";

const NO_ACCOUNT = new Failure("ACCOUNT_REQUIRED", "Only accounts have uploads");
/** For another's file too, so that the answer tells nothing about it. */
const NOT_YOURS = new Failure("UNKNOWN_FILE", "You have no such file");

/** Runs UPLOADS. */
export function runUploads(
  context: Context,
  folder: UploadFolder,
  [subcommand = "", argument]: readonly ByteString[],
): Result {
  const word = upperCase(subcommand);
  if (word === "LIST") return list(context, folder, argument);
  if (word === "DELETE" && argument) return remove(context, folder, argument);
  fail(context, "UPLOADS", new Failure("INVALID_PARAMS", "Use LIST, or DELETE with a link"));
}

function list(context: Context, folder: UploadFolder, name: ByteString | undefined): Result {
  const { ircd, config, session } = context;
  if (name !== undefined && !usePrivilege(context, "accounts", `UPLOADS LIST ${name}`)) {
    return context.reply(errors.noPrivileges());
  }
  const owner = name === undefined
    ? session.login?.id
    : ircd.accounts?.knownOwnerOf(foldCase(name));
  if (owner === undefined) return fail(context, "UPLOADS", NO_ACCOUNT);
  return context.stream(listing(config, folder, owner));
}

/** Each line is made when its turn comes, since an account may have thousands of files. */
function* listing(config: Config, folder: UploadFolder, owner: ByteString): Report {
  const url = uploadsUrl(config);
  for (const upload of folder.of(owner)) {
    const time = formatTime(upload.time);
    yield replies.notice(`${url}${linkPath(upload)} ${upload.size} ${time}`);
  }
  const used = (folder.chargedTo(owner) / MIB).toFixed(1);
  yield replies.notice(`End of uploads: ${used} of ${config.uploads.maxAccountMiB} MiB used`);
}

async function remove(context: Context, folder: UploadFolder, link: ByteString): Promise<void> {
  const { ircd, session, user } = context;
  const upload = folder.get(tokenIn(link));
  const isOwn = upload?.owner === session.login?.id;
  if (!upload || !(isOwn || usePrivilege(context, "accounts", "UPLOADS DELETE"))) {
    return fail(context, "UPLOADS", NOT_YOURS);
  }
  try {
    await folder.remove(upload);
  } catch (error) {
    ircd.log.error(`Can't delete an upload: ${reasonOf(error)}`);
    const failure = new Failure("TEMPORARILY_UNAVAILABLE", "The file can't be deleted just now");
    return fail(context, "UPLOADS", failure);
  }
  const name = fromText(upload.name);
  if (isOwn) return context.reply(replies.notice(`Deleted ${name}`));
  const owner = ircd.accounts?.knownNameOf(upload.owner) ?? "a deleted account";
  ircd.log.info(`${toText(user.nick)} deleted an upload of ${toText(owner)}`);
  context.reply(replies.notice(`Deleted ${name}, uploaded by ${owner}`));
}
