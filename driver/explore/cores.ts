/** The questions about real cores. Every core in an answer has had the kernels compiled and verified on it. */
import { readKernel } from '../../frontend/kernels.js';
import { readSource } from '../../frontend/text.js';
import { withPool } from '../jobs/pool.js';
import { coreFrom, loadAll } from '../load.js';
import type { Answer, Exploration } from '../../model/sizing.js';
import type { SourceFile } from '../../model/source.js';
import { DEFAULT_EFFORT } from '../../scheduler/index.js';
import { readAreaModel } from '../../explore/area-model.js';
import { DEFAULT_AREA_MODEL } from '../../hardware/area/index.js';
import { advise } from '../../explore/cores/advise.js';
import { cover } from '../../explore/cores/cover.js';
import { design } from '../../explore/cores/design.js';
import { requireEditable } from '../../explore/cores/editable.js';
import { Lab, type Workload } from '../../explore/cores/lab.js';
import { trim } from '../../explore/cores/trim.js';
import { connect } from '../../explore/cores/wire.js';

type Source = string | SourceFile;

export interface Budgeted {
  readonly kernel: Source;
  readonly budget?: number;
  /** For `cover`: every step must run it. */
  readonly required?: boolean;
}

export interface CoreQuestion {
  readonly question: Exploration['question'];
  readonly kernels: readonly Budgeted[];
  /** For every question but `design`. */
  readonly target?: Source;
  /** Of a designed core. */
  readonly name?: string;
  /** The most cores on a front, or pieces of advice. */
  readonly most?: number;
  readonly candidates?: number;
  readonly areaModel?: Source;
  readonly effort?: number;
  readonly jobs?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

const CANDIDATES = 32;
const [POINTS, ADVICE] = [3, 5];

const textOf = (source: Source): SourceFile => (typeof source === 'string' ? readSource(source) : source);

function workloadOf({ kernel, budget }: Budgeted): Workload {
  const source = textOf(kernel);
  return { source, kernel: readKernel(source), budget };
}

export async function exploreCores(asked: CoreQuestion): Promise<Exploration> {
  const { question, target, areaModel, most, effort = DEFAULT_EFFORT, candidates = CANDIDATES, onProgress } = asked;
  const kernels = asked.kernels.toSorted((a, b) => +!a.required - +!b.required);
  const [core, model, ...loads] = loadAll(
    () => (target === undefined ? undefined : coreFrom(target)),
    () => (areaModel === undefined ? DEFAULT_AREA_MODEL : readAreaModel(textOf(areaModel))),
    ...kernels.map((kernel) => () => workloadOf(kernel)),
  );
  if (core && question !== 'design') requireEditable(core);
  return withPool(asked.jobs, async (pool) => {
    const lab = new Lab(pool, { model, effort, candidates, onProgress });
    const answers: Record<Exploration['question'], () => Promise<Answer>> = {
      design: async () => ({ cores: await design(lab, loads, asked.name ?? 'core', most ?? POINTS) }),
      trim: () => trim(lab, core!, loads),
      wire: () => connect(lab, core!, loads),
      advise: () => advise(lab, core!, loads, most ?? ADVICE),
      cover: () => cover(lab, core!, loads, kernels.filter(({ required }) => required).length),
    };
    const answer = await answers[question]();
    return { format: 1, question, ...answer, compiles: lab.compiles };
  });
}
