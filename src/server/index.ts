export type { Application, RequestContext } from './application.js';
export { startServer } from './start-server.js';
export type { RunningServer, ServerOptions } from './start-server.js';
