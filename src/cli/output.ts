export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Ends the process whatever is still open, such as a connection to a dead database, but not before its output is out. */
export async function exit(): Promise<never> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit();
}
