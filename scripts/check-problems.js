// Schedules the problems of FOLDER at a fixed effort, so with the same answers on any machine, and judges those.
import { isProved, soundnessGoals } from '../bench/schedule/judge.js';
import { loadProblems, quit } from '../bench/schedule/problems.js';
import { printGoals } from '../bench/schedule/report.js';
import { runOurs } from '../bench/schedule/solvers.js';

const EFFORT = 3_000_000;

const entries = loadProblems(process.argv[2] ?? quit('usage: npm run check:problems -- FOLDER'));
const answers = runOurs(entries, ['--effort', String(EFFORT)]);
console.log(`${answers.filter(isProved).length} of ${entries.length} problems proved at an effort of ${EFFORT}\n`);
process.exitCode = printGoals(soundnessGoals(entries, answers)) ? 0 : 1;
