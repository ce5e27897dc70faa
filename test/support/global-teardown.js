export default async function teardown() {
  if (!globalThis.embeddedPostgres) return;
  await globalThis.embeddedPostgres.stop();
  // In watch mode, the next run starts its own.
  delete globalThis.embeddedPostgres;
  delete process.env.DATABASE_URL;
}
