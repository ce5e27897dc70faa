/** Why a command cannot start. The message is complete, holds no password, and is printed as it is. */
export class StartupError extends Error {
  constructor(message: string) {
    super(message);
    this.name = 'StartupError';
  }
}
