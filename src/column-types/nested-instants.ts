import type { SqlType } from '../catalog/catalog.js';
import { instantsInUtc } from '../values/dates.js';

// An instant has a space in it, so PostgreSQL quotes whatever holds one. Only those parts need a look.
const QUOTED_ITEM = /"((?:[^"\\]|\\.)*)"/gs;
const ATTRIBUTE = /(?<=^\(|,)(?:"((?:[^"]|"")*)"|[^,)]*)/g;

/** Rewrites the instants in a value's text, and leaves alone the text beside them that only looks like one. */
export function nestedInstantsInUtc(text: string, { holdsInstants, item, attributes }: SqlType): string {
  if (!holdsInstants) return text;
  if (item) {
    return text.replace(QUOTED_ITEM, (_, inner: string) => {
      return `"${nestedInstantsInUtc(inner.replace(/\\(.)/gs, '$1'), item).replace(/["\\]/g, '\\$&')}"`;
    });
  }
  if (!attributes) return instantsInUtc(text);
  let place = 0;
  return text.replace(ATTRIBUTE, (whole, inner: string | undefined) => {
    const type = attributes[place++];
    if (inner === undefined || !type) return whole;
    return `"${nestedInstantsInUtc(inner.replace(/(["\\])\1/g, '$1'), type).replace(/["\\]/g, '$&$&')}"`;
  });
}
