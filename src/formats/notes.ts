/** A reader gives one warning, which lists whatever it froze, approximated or left out. */
export function asOneWarning(notes: readonly string[]): string[] {
  return notes.length > 0 ? [`In reading the case: ${notes.join('; ')}.`] : [];
}
