export { actionMeta } from './action.js';
export type { ConnectionOptions } from './connection.js';
export { listClient } from './list-client.js';
export type { ListClient } from './list-client.js';
export { ProviderError } from './provider-error.js';
export { reactAdminProvider } from './react-admin.js';
export type { ReactAdminProvider } from './react-admin.js';
export { refineProvider } from './refine.js';
export type { RefineProvider } from './refine.js';
