// Measures the scheduler beside CP-SAT, and then runs the scale benchmark. Exits 1 if a goal is missed.
// usage: npm run bench -- [FOLDER] [--only REGEXP] [--seconds N]
// With --only, the goals that speak of the whole set and the scale benchmark are left out.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { contradictions, goalOf, isProved, scheduleFaults, soundnessGoals } from './schedule/judge.js';
import { DEFAULT_FOLDER, loadProblems, quit, warmUpOf } from './schedule/problems.js';
import { geometricMean, machine, milliseconds, printGoals, printTable, timeToProof } from './schedule/report.js';
import { installPeer, runOurs, runPeer } from './schedule/solvers.js';

const LEAST_PROVED = 124;
const LEAST_RATIO = 10;
const LANDMARKS = new Map([
  ['fdct/fdct-3a5m', 11],
  ['transfers/portable-audio-wide-s2', 58],
]);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, seconds: { type: 'string', default: '10' } },
});
const limit = Number(values.seconds);
if (!(limit > 0)) quit('--seconds takes a number above 0');
const entries = loadProblems(positionals[0] ?? DEFAULT_FOLDER, values.only);
const whole = values.only === undefined;

installPeer();
console.error(`Running microfold on ${entries.length} problems`);
const flags = ['--time-limit', String(limit)];
const ours = runOurs(entries, flags);
const warm = runOurs([...warmUpOf(entries), ...entries], flags).slice(-entries.length);
console.error('Running CP-SAT, with presolve off and then on');
const peerRuns = runPeer(entries, limit);
const better = (a, b) =>
  isProved(b) - isProved(a) || (isProved(a) ? a.seconds - b.seconds : (a.cycles ?? Infinity) - (b.cycles ?? Infinity));
const peer = peerRuns.map((answers) => answers.toSorted(better)[0]);

const everyIndex = entries.map((_, index) => index);
const meanTime = (answers, indices) => geometricMean(indices.map((index) => timeToProof(answers[index], limit)));
const provedIn = (answers, indices) => indices.filter((index) => isProved(answers[index])).length;
const ratioOf = (answers, indices) => meanTime(peer, indices) / meanTime(answers, indices);

function summaryRow(title, indices) {
  const times = [ours, warm, peer].map((answers) => milliseconds(meanTime(answers, indices)));
  const ratios = [ours, warm].map((answers) => ratioOf(answers, indices).toFixed(1));
  return [title, indices.length, provedIn(ours, indices), provedIn(peer, indices), ...times, ...ratios];
}

const reached = (answer) => (isProved(answer) ? answer.cycles : `${answer.lowerBound} to ${answer.cycles ?? '?'}`);
const taken = (answer) => (isProved(answer) ? milliseconds(answer.seconds) : 'unproved');

console.log(`${machine()}; one thread and ${limit} s a problem. "Warm" is after the peer's warm-up.\n`);
printTable(
  ['Problem', 'Cycles', 'ms', 'Warm ms', 'CP-SAT cycles', 'CP-SAT ms'],
  entries.map(({ name }, at) => [
    name,
    reached(ours[at]),
    taken(ours[at]),
    taken(warm[at]),
    reached(peer[at]),
    taken(peer[at]),
  ]),
);
console.log(`Geometric means of the time to proof, with ${limit} s for no proof and 1 ms at least:\n`);
const sets = [...new Set(entries.map(({ set }) => set))];
printTable(
  ['Set', 'Problems', 'Proved', 'CP-SAT proved', 'ms', 'Warm ms', 'CP-SAT ms', 'Ratio', 'Warm ratio'],
  [
    ...sets.map((set) =>
      summaryRow(
        set,
        everyIndex.filter((at) => entries[at].set === set),
      ),
    ),
    summaryRow('All', everyIndex),
  ],
);

const atLeast = (title, value, least) => ({ title, faults: value >= least ? [] : [`${title}: only ${value}`] });
const goals = [
  ...soundnessGoals(entries, ours),
  goalOf('The warm run is valid and agrees', entries, ({ problem }, at) => [
    ...scheduleFaults(problem, warm[at]),
    ...contradictions(ours[at], warm[at], 'the warm run'),
  ]),
  goalOf('No answer contradicts CP-SAT', entries, (_, at) =>
    peerRuns[at].flatMap((answer) => contradictions(ours[at], answer, 'CP-SAT')),
  ),
  goalOf('All that CP-SAT proves is proved', entries, (_, at) =>
    isProved(peer[at]) && !isProved(ours[at]) ? ['not proved'] : [],
  ),
];
if (whole) {
  goals.push(
    goalOf(`${[...LANDMARKS.keys()].join(' and ')} are proved`, entries, ({ name }, at) =>
      LANDMARKS.has(name) && reached(ours[at]) !== LANDMARKS.get(name) ? [`${reached(ours[at])} cycles`] : [],
    ),
    atLeast(`At least ${LEAST_PROVED} are proved`, provedIn(ours, everyIndex), LEAST_PROVED),
    atLeast(`At least ${LEAST_RATIO} times the speed of CP-SAT`, ratioOf(ours, everyIndex), LEAST_RATIO),
  );
}
const met = printGoals(goals);
const scale = fileURLToPath(new URL('scale.js', import.meta.url));
const scales = !whole || spawnSync(process.execPath, [scale], { stdio: 'inherit' }).status === 0;
process.exitCode = met && scales ? 0 : 1;
