/** Calls the application. What it throws is reported, and leaves the caller's work whole. */
export function safely(call: () => void): void {
  try {
    call();
  } catch (error) {
    console.error(error);
  }
}

/** For a promise whose failure shows elsewhere too, such as a write on a closed connection. */
export function ignore(): void {
  // Nothing to do.
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function sleep(millis: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, millis));
}
