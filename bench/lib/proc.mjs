// Readings from Linux's /proc. Where there is none, a figure is NaN and is printed as a dash.
import { readdirSync, readFileSync } from 'node:fs';

const MS_PER_TICK = 10;

function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

function statOf(pid) {
  const text = read(pid, 'stat');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  const ms = (index) => (Number(fields[index]) + Number(fields[index + 1])) * MS_PER_TICK;
  return { parent: Number(fields[1]), ownMs: ms(11), endedChildrenMs: ms(13) };
}

function childrenOf(pid) {
  return pid ? readdirSync('/proc').filter((name) => /^\d+$/.test(name) && statOf(name).parent === pid) : [];
}

export const postmasterOf = (backendPid) =>
  read(backendPid, 'cmdline').startsWith('postgres:') ? statOf(backendPid).parent : undefined;

export const cpuMs = (pid) => statOf(pid).ownMs;

/** Counts the children too, living or ended, as a pool may close connections during a turn. */
export function familyCpuMs(pid) {
  const living = childrenOf(pid).reduce((sum, child) => sum + (cpuMs(child) || 0), 0);
  const { ownMs, endedChildrenMs } = statOf(pid);
  return ownMs + endedChildrenMs + living;
}

/** In MB of 2^20 bytes. VmRSS is resident now, VmHWM its peak, and RssAnon leaves out shared buffers and files. */
export function memoryMb(pid, field) {
  return Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(read(pid, 'status'))?.[1]) / 1024;
}

export const backendsOf = (postmasterPid, databaseName) =>
  childrenOf(postmasterPid).filter((pid) => read(pid, 'cmdline').includes(databaseName));
