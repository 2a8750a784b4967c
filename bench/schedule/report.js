// Times to proof, and tables in Markdown.
import { cpus } from 'node:os';
import { isProved } from './judge.js';

export const FLOOR_SECONDS = 0.001;

export const timeToProof = (answer, limit) =>
  isProved(answer) ? Math.min(limit, Math.max(FLOOR_SECONDS, answer.seconds)) : limit;

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const milliseconds = (seconds) => (1000 * seconds).toFixed(seconds < 0.1 ? 1 : 0);

export const machine = () => `Node ${process.version} on ${cpus().length} x ${cpus()[0]?.model.trim()}`;

/** The first column goes to the left, and the others to the right. */
export function printTable(header, rows) {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width, column) => '-'.repeat(width - 1) + (column > 0 ? ':' : '-')),
  );
  const padded = (cell, column) => (column > 0 ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  console.log(`${cells.map((row) => `| ${row.map(padded).join(' | ')} |`).join('\n')}\n`);
}

/** Says whether all were met. */
export function printGoals(goals) {
  printTable(
    ['Goal', 'Met'],
    goals.map(({ title, faults }) => [title, faults.length === 0 ? 'yes' : 'NO']),
  );
  for (const { faults } of goals) for (const fault of faults.slice(0, 20)) console.log(`- ${fault}`);
  return goals.every(({ faults }) => faults.length === 0);
}
