import { fromText } from "../../protocol/bytes.ts";
import { UPLOADS_PATH } from "../text/spans.ts";
import { chat } from "./app.ts";

const AVATAR_PIXELS = 256;

/** Uploads a file, and gives its link. */
export function upload(file: File): Promise<string> {
  return post(UPLOADS_PATH, file, file.name);
}

/** Uploads the middle square of a picture as an avatar, and gives its link. */
export async function uploadAvatar(file: File): Promise<string> {
  const picture = await createImageBitmap(file).catch((cause) => {
    throw new Error("That is not a picture", { cause });
  });
  const side = Math.min(picture.width, picture.height);
  const [left, top] = [(picture.width - side) / 2, (picture.height - side) / 2];
  const canvas = new OffscreenCanvas(AVATAR_PIXELS, AVATAR_PIXELS);
  canvas.getContext("2d")!
    .drawImage(picture, left, top, side, side, 0, 0, AVATAR_PIXELS, AVATAR_PIXELS);
  const square = await canvas.convertToBlob({ type: "image/webp" });
  return post(`${UPLOADS_PATH}avatar`, square, "avatar");
}

async function post(path: string, body: Blob, name: string): Promise<string> {
  const { nick, secret } = chat.credentials ?? {};
  if (!secret) throw new Error("Only accounts can share files");
  const response = await fetch(path, {
    method: "POST",
    body,
    // Otherwise a refusal would bring up the browser's own dialog for a password.
    credentials: "omit",
    headers: {
      "Authorization": `Basic ${btoa(fromText(`${nick}:${secret}`))}`,
      "Content-Disposition": `attachment; filename*=UTF-8''${encodeURIComponent(name)}`,
    },
  }).catch((cause) => {
    throw new Error(`${name} could not be sent. It may be too large.`, { cause });
  });
  if (!response.ok) throw new Error(await response.text());
  return response.headers.get("Location")!;
}
