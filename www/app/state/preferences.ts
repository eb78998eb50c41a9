/** The few choices that last from visit to visit. `docs/page.md` gives the format. */
const PREFERENCES = "tailrace.preferences";

export interface Preferences {
  system?: string;
  flows?: string;
  theme?: string;
  language?: string;
  /** The id of the scenario that a new visit opens. */
  last?: string;
}

/** Blocked storage throws at the first touch. */
export function attempt<T>(action: (storage: Storage) => T): T | undefined {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

export function preferences(): Preferences {
  return attempt((storage) => JSON.parse(storage.getItem(PREFERENCES) ?? "{}")) ?? {};
}

export function prefer(change: Preferences): void {
  attempt((storage) => storage.setItem(PREFERENCES, JSON.stringify({ ...preferences(), ...change })));
}
