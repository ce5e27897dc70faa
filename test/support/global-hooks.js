// Lets plain Node, outside jest's sandbox, import src/: Node strips the types, and this finds the `.ts` behind a `.js`.
import { registerHooks } from 'node:module';

export const hooks = registerHooks({
  resolve(specifier, context, next) {
    const fromSource = context.parentURL?.endsWith('.ts') && specifier.startsWith('.');
    return next(fromSource ? specifier.replace(/\.js$/, '.ts') : specifier, context);
  },
});
