import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { dialog, toast } from "../../browser/app.ts";
import { Form } from "./form.tsx";
import { IconButton } from "./icon.tsx";

/** Closes the open dialog. */
export function closeDialog(): void {
  dialog.value = undefined;
}

/** The place for short messages. A modal dialog covers all else, so it has one of its own. */
export function Toast() {
  return <div class="toast" role="status">{toast.value && <p>{toast.value}</p>}</div>;
}

interface Props {
  title: string;
  class?: string;
  children: ComponentChildren;
}

/** A modal dialog. The browser keeps the focus inside it, and gives it back afterwards. */
export function Dialog({ title, children, class: extra }: Props) {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const shown = element.current!;
    shown.showModal();
    return () => shown.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={extra}
      aria-labelledby="dialog-title"
      onCancel={closeDialog}
      onPointerDown={({ target }) => target === element.current && closeDialog()}
    >
      <div class="dialog-body">
        <h2 id="dialog-title">{title}</h2>
        {children}
        <IconButton icon="close" label="Close" class="dialog-close" onClick={closeDialog} />
      </div>
      <Toast />
    </dialog>
  );
}

interface Question extends Props {
  action: string;
  run(values: Record<string, string>): Promise<unknown>;
}

/** Asks before something that can't be undone. */
export function Confirm({ title, action, run, children }: Question) {
  return (
    <Dialog title={title}>
      <Form action={action} isDangerous onSubmit={(values) => run(values).then(closeDialog)}>
        {children}
      </Form>
    </Dialog>
  );
}
