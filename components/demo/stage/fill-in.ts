/** Fills the fields of the form in `parent`, and sends it, as a person at the keyboard would. */
export function fillIn(parent: HTMLElement | null, values: Record<string, string>): void {
  const form = parent?.querySelector("form");
  for (const [name, value] of Object.entries(values)) {
    const field = form?.elements.namedItem(name);
    if (field instanceof HTMLInputElement) field.value = value;
  }
  form?.requestSubmit();
}
