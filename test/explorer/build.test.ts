import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';

const read = (path) => readFileSync(path, 'utf8');

test.each(['react', 'react-dom', 'react-querybuilder'])(
  '%s ships with its licence, and users do not install it',
  (name) => {
    const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
    expect(read('dist/explorer/licenses.txt')).toMatch(
      new RegExp(`^${name} ${version}\\n[^]{0,300}Permission is hereby granted`, 'm'),
    );
    const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(read('package.json'));
    expect({ ...dependencies, ...optionalDependencies, ...peerDependencies }).not.toHaveProperty(name);
  },
);
