import { createSlot } from './slot.js';

/** On an operation's context: the `replyBytes` of `limitsPlugin`, for the lists to enforce. */
export const replyByteLimits = createSlot<number>('reply bytes');
