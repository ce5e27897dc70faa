import { request } from 'node:http';
import { cpus } from 'node:os';
import { text } from 'node:stream/consumers';

export function post(url, body, { headers, ...options } = {}) {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, ...options })
      .on('error', reject)
      .on('response', (response) => {
        text(response)
          .then((reply) => resolve({ status: response.statusCode, ...JSON.parse(reply) }))
          .catch(reject);
      })
      .end(body);
  });
}

export function quantile(values, fraction) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * fraction))];
}

export function printTable(heading, rows) {
  for (const cells of [heading, heading.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log(`\nNode ${process.versions.node}, ${cpus().length} cores (${cpus()[0].model}).`);
}
