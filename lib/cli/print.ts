/** Writes a result, and waits until the reader has taken it or has left. */
export const print = (text: string): Promise<void> =>
  new Promise((resolve) => process.stdout.write(text, () => resolve()));
