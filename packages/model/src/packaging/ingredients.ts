const byFile = new Map<string, readonly string[]>()

/**
 * Says that `file` was merged from others, such as a fat jar from its libraries, so that the SBOM can list them.
 * It holds for this run, so call it from a task that is not cached.
 */
export function noteIngredients(file: string, sources: readonly string[]): void {
  byFile.set(file, sources)
}

export function ingredientsOf(file: string): readonly string[] {
  return byFile.get(file) ?? []
}
