import { get } from 'node:http';
import { expect, test } from '@jest/globals';
import { withSmallServer } from './small-server.js';

function statusFor(url: string, host: string) {
  return new Promise((resolve, reject) => {
    get(new URL('/healthz', url), { headers: { host }, agent: false }, (response) =>
      resolve(response.resume().statusCode),
    ).on('error', reject);
  });
}

test('on loopback with no auth, only known host names are answered', () =>
  withSmallServer({ hosts: ['Admin.example.com'] }, async ({ url }) => {
    const known = [
      'localhost:4000',
      'LOCALHOST.',
      'app.localhost',
      'upstream',
      '127.0.0.1:4000',
      '[::1]:4000',
      '[::1]',
      'admin.example.com:443',
    ];
    for (const host of known) expect([host, await statusFor(url, host)]).toEqual([host, 200]);
    for (const host of ['other.example.com', 'localhost.example.com', '127.0.0.1.example.com']) {
      expect([host, await statusFor(url, host)]).toEqual([host, 403]);
    }
  }));

test('with auth, any name is', () =>
  withSmallServer({ auth: { jwt: { secret: 'x'.repeat(32) } } }, async ({ url }) => {
    expect(await statusFor(url, 'other.example.com')).toBe(200);
  }));
