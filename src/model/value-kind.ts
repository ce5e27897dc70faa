import { baseTypeOf, converterOf } from '../column-types/column-type.js';
import type { ValueKind } from './entity.js';

export function storedKind(columnType: string): ValueKind {
  const converter = converterOf(columnType);
  return { base: baseTypeOf(columnType), type: converter?.type ?? 'OTHER', converter };
}
