import { renderReferences } from "./render_references.ts";

for (const { url, text } of await renderReferences()) await Deno.writeTextFile(url, text);
