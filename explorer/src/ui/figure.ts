export function figure(number: number): string {
  return number.toLocaleString('en');
}

export function rowCount(count: number): string {
  return `${figure(count)} ${count === 1 ? 'row' : 'rows'}`;
}
