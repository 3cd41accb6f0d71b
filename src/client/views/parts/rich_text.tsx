import { type Style, STYLE_FLAGS } from "../../text/formatting.ts";
import { fragmentOf } from "../../text/route.ts";
import { type Span, type Upload, uploadAt } from "../../text/spans.ts";
import { Icon } from "./icon.tsx";

function attributesOf(style: Style) {
  const { color, background } = style;
  const classes: string[] = STYLE_FLAGS.filter((flag) => style[flag]);
  if (background) classes.push("highlighted");
  else if (color) classes.push("colored");
  return {
    class: classes.join(" ") || undefined,
    style: color || background ? { "--ink": color, "--paper": background } : undefined,
  };
}

function draw({ kind, text, style, href }: Span) {
  const attributes = attributesOf(style);
  switch (kind) {
    case "link":
      return <a href={href} target="_blank" rel="noopener noreferrer nofollow">{text}</a>;
    case "channel":
      return <a class="channel" href={fragmentOf(text)}>{text}</a>;
    case "person":
      return <span class="person">{text}</span>;
    case "code":
    case "block":
      return <code class={kind}>{text}</code>;
    case "text":
      return attributes.class ? <span {...attributes}>{text}</span> : text;
  }
}

/** Users' text with its styles and links. Every piece of it becomes a text node, never markup. */
export function RichText({ spans }: { spans: readonly Span[] }) {
  return <>{spans.map(draw)}</>;
}

const MAX_ATTACHMENTS = 4;

/** A message's text, and beneath it the files of this server that it links to. */
export function MessageText({ spans, fileHost }: { spans: readonly Span[]; fileHost?: string }) {
  const links = spans.filter(({ href }) => uploadAt(href, fileHost)).slice(0, MAX_ATTACHMENTS);
  return (
    <>
      <RichText spans={spans.filter((span) => !links.includes(span))} />
      {links.length > 0 && (
        <span class="attachments">
          {links.map(({ href }) => <Attachment key={href} {...uploadAt(href, fileHost)!} />)}
        </span>
      )}
    </>
  );
}

/** Each kind has a fixed height, so that nothing moves when it has loaded. */
function Attachment({ path, name, kind }: Upload) {
  if (kind === "video") return <video src={path} controls preload="none" aria-label={name} />;
  if (kind === "audio") return <audio src={path} controls preload="none" aria-label={name} />;
  return (
    <a class={kind} href={path} target="_blank" rel="noopener noreferrer">
      {kind === "picture" ? <img src={path} alt={name} loading="lazy" /> : (
        <>
          <Icon name="file" /> {name}
        </>
      )}
    </a>
  );
}
