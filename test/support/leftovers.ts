/** Folders that outlive a test file. `preload.ts` removes them when the run ends. */
export const leftovers: string[] = [];
