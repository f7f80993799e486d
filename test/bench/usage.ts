// What a process has used, from Linux's /proc.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const read = (pid: number, file: string) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
const msPerTick = 10;

/** User and system time, of all its threads. */
export function cpuMs(pid: number): number {
  const [user, system] = read(pid, 'stat').split(') ')[1].split(' ').slice(11);
  return (Number(user) + Number(system)) * msPerTick;
}

/** The time that the machine's cores have been busy, for whatever process. */
export function machineCpuMs(): number {
  const [user, nice, system, , , irq, softIrq] = readFileSync('/proc/stat', 'utf8')
    .split(/\s+/, 8)
    .slice(1)
    .map(Number);
  return (user + nice + system + irq + softIrq) * msPerTick;
}

/** The most that has been resident at once, in millions of bytes. */
export const peakMb = (pid: number) => (Number(/VmHWM:\s*(\d+)/.exec(read(pid, 'status'))[1]) * 1024) / 1e6;

/** How many of its sockets are connected to a port. */
export function connectionsTo(pid: number, port: number): number {
  const open = new Set(readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`)));
  const sockets = read(pid, 'net/tcp').trim().split('\n').slice(1);
  return sockets
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => parseInt(fields[2].split(':')[1], 16) === port && open.has(`socket:[${fields[9]}]`)).length;
}
