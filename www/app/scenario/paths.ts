/** Reads and changes a scenario by the paths that problems use. */
export type Path = (string | number)[];
type Tree = Record<string | number, unknown>;

export function pathText(path: Path): string {
  return path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("");
}

/** Whether a problem's path is a field's, or lies inside it. */
export function isWithin(problem: string, field: string): boolean {
  return problem === field || problem.startsWith(`${field}.`) || problem.startsWith(`${field}[`);
}

export function getAt<T>(root: unknown, path: Path): T | undefined {
  return (path.reduce((tree, key) => (tree as Tree | undefined)?.[key], root) ?? undefined) as T | undefined;
}

/** Sets a field, making the objects on the way. `undefined` removes it. */
export function setAt(root: object, path: Path, value: unknown): void {
  let tree = root as Tree;
  for (const key of path.slice(0, -1)) {
    tree[key] ??= {};
    tree = tree[key] as Tree;
  }
  const last = path.at(-1) as string | number;
  if (value === undefined) delete tree[last];
  else tree[last] = value;
}
