export { updateConfig } from './init/update-config.js';
export { writeInitialConfig } from './init/write-initial-config.js';
export { loadApplication } from './load-application.js';
export { StartupError } from './startup-error.js';
export { encryptFields } from './encrypt/encrypt-fields.js';
