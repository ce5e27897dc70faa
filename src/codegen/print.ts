export type Members = [name: string, type: string | Members][];

export function print(members: Members, indent: string): string {
  if (members.length === 0) return 'Record<never, never>';
  const inner = `${indent}  `;
  const lines = members.map(([name, type]) => {
    const key = /^[A-Za-z_]\w*$/.test(name) ? name : literal(name);
    return `${inner}${key}: ${typeof type === 'string' ? type : print(type, inner)};\n`;
  });
  return `{\n${lines.join('')}${indent}}`;
}

export function union(texts: readonly string[]): string {
  return texts.map(literal).join(' | ') || 'never';
}

export function literal(text: string): string {
  return JSON.stringify(text);
}
