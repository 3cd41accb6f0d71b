import type { ComponentChildren, InputHTMLAttributes } from "preact";
import { useId, useState } from "preact/hooks";

interface Props {
  /** The words on its button. */
  action: string;
  isDangerous?: boolean;
  /** Whether the button stands beside the field. */
  isInline?: boolean;
  children?: ComponentChildren;
  onSubmit(values: Record<string, string>): Promise<unknown>;
}

/** A form that waits for its work, and shows the reason if that fails. */
export function Form({ action, isDangerous, isInline, children, onSubmit }: Props) {
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState("");
  async function submit(form: HTMLFormElement): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    setFailure("");
    await onSubmit(Object.fromEntries(new FormData(form)) as Record<string, string>)
      .catch((error) => setFailure(error.message));
    setBusy(false);
  }
  return (
    <form
      class={isInline ? "form inline" : "form"}
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {children}
      {failure && <p class="failure" role="alert">{failure}</p>}
      <button
        type="submit"
        class={`button ${isDangerous ? "danger" : "primary"}`}
        aria-busy={isBusy}
      >
        {action}
      </button>
    </form>
  );
}

/** An input with its label and, below it, a hint. */
export function Field(
  { label, hint, ...input }: { label: string; hint?: string } & InputHTMLAttributes,
) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input id={id} aria-describedby={hint && `${id}-hint`} {...input} />
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface SwitchProps {
  label: string;
  hint?: string;
  isOn: boolean;
  onChange(isOn: boolean): void;
}

/** A switch that shows what is so, and moves only once the change has been made. */
export function Switch({ label, hint, isOn, onChange }: SwitchProps) {
  return (
    <button
      type="button"
      class="switch"
      role="switch"
      aria-checked={isOn}
      onClick={() => onChange(!isOn)}
    >
      <span>{label} {hint && <small>{hint}</small>}</span>
    </button>
  );
}
