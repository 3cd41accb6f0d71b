const ROOT = new URL("../", import.meta.url);
const MODULES = new URL("scripts/references/", ROOT);

/** What each module in scripts/references/ exports. */
interface ReferenceModule {
  /** Relative to the project's root. */
  readonly page: string;
  render(): string | Promise<string>;
}

/** Every generated page. Those in Markdown are as `deno fmt` would leave them. */
export async function renderReferences(): Promise<{ url: URL; text: string }[]> {
  const pages = [];
  for await (const { name } of Deno.readDir(MODULES)) {
    const { page, render }: ReferenceModule = await import(new URL(name, MODULES).href);
    const rendered = await render();
    const text = page.endsWith(".md") ? await formatMarkdown(rendered) : rendered;
    pages.push({ url: new URL(page, ROOT), text });
  }
  return pages;
}

async function formatMarkdown(markdown: string): Promise<string> {
  const formatter = new Deno.Command(Deno.execPath(), {
    args: ["fmt", "--ext=md", "-"],
    cwd: ROOT,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  await new Blob([markdown]).stream().pipeTo(formatter.stdin);
  const { success, stdout } = await formatter.output();
  if (!success) throw new Error("deno fmt refused a generated page");
  return new TextDecoder().decode(stdout);
}
