export interface Slot<Value> {
  get(owner: unknown): Value | undefined;
  set(owner: object, value: Value): void;
}

/**
 * Keeps a value on an object that lives for one request. A WeakMap would do, but its entries outlast young-generation
 * collections, and take all that the request made with them.
 */
export function createSlot<Value>(name: string): Slot<Value> {
  const key = Symbol(name);
  return {
    get: (owner) => (owner as Record<symbol, Value> | undefined)?.[key],
    set(owner, value) {
      (owner as Record<symbol, Value>)[key] = value;
    },
  };
}
