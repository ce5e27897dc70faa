import { readFile } from 'node:fs/promises';

/**
 * The configuration and its word files as they were at one start or reload. Workers get them from here, so that all
 * serve the same, and so that an edit which was never loaded cannot keep a replacement from starting.
 */
export class Reading {
  private readonly files = new Map<string, Promise<Uint8Array>>();
  private readonly announced = new Set<string>();

  file(path: string): Promise<Uint8Array> {
    const bytes = this.files.get(path) ?? readFile(path);
    this.files.set(path, bytes);
    return bytes;
  }

  /** Whether no worker has logged this about these files yet. */
  isNews(line: string): boolean {
    return this.announced.size < this.announced.add(line).size;
  }
}
