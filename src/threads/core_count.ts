interface HostWithCores {
  readonly navigator?: { readonly hardwareConcurrency?: number };
  readonly process?: { getBuiltinModule?(name: string): { availableParallelism?(): number } };
}

/** The number of cores, or 2 if the host does not say. Node has no `navigator` before version 21. */
export function coreCount(): number {
  const { navigator, process } = globalThis as HostWithCores;
  return navigator?.hardwareConcurrency ??
    process?.getBuiltinModule?.("os").availableParallelism?.() ?? 2;
}
