export default async function setup() {
  if (process.env.DATABASE_URL) return;
  const { hooks } = await import('./global-hooks.js');
  const { startEmbeddedPostgres } = await import('../../src/embedded/index.ts');
  hooks.deregister();
  globalThis.embeddedPostgres = await startEmbeddedPostgres();
  process.env.DATABASE_URL = globalThis.embeddedPostgres.url;
}
