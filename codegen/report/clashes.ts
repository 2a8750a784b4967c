/**
 * The scheduler has a resource for each set of issues that no format steers together, named after all their formats.
 * A core with many formats has dozens, so readers are shown the parts and ops instead.
 */
import { groupBy } from '../../model/group-by.js';
import type { Transfer } from '../../model/transfer.js';
import { isClash } from '../machine/resources.js';
import { ALL_FORMATS } from '../machine/templates.js';
import type { Solved } from '../schedule/problem.js';
import { brief, list } from './phrases.js';
import type { Report } from './report.js';

const FORMATS = 'the formats';

/** What makes a transfer want its formats: its template, or else the immediates that it reads. */
function steered({ template, operands }: Transfer): { part: string; name: string }[] {
  if (template.formats !== ALL_FORMATS) return [{ part: template.resource ?? template.part.name, name: template.name }];
  return operands.flatMap((one) => (one.kind === 'immediate' ? { part: one.part.name, name: one.part.name } : []));
}

/** The parts that take these clashes, the busiest first. A unit whose ops clash only with each other is named by them. */
function rivalsIn({ body, problem }: Solved, clashes: readonly string[]): string[] {
  const users = body.block.transfers
    .filter((_, at) =>
      problem.operations[at].uses.some(({ resource }) => clashes.includes(problem.resources[resource].name)),
    )
    .flatMap(steered);
  const key = users.every(({ part }) => part === users[0].part) ? 'name' : 'part';
  return groupBy(users, (user) => user[key])
    .sort((a, b) => b.length - a.length)
    .map(([user]) => user[key]);
}

/** `dmd and the formats of mac, tap and data`. */
export function inWords(found: Solved, resources: readonly string[]): string {
  const [clashes, others] = [resources.filter(isClash), resources.filter((name) => !isClash(name))];
  if (clashes.length === 0) return brief(others);
  const rivals = rivalsIn(found, clashes);
  const more = others.filter((name) => !rivals.includes(name));
  const formats = `${FORMATS} of ${brief(rivals)}`;
  return more.length > 2 ? `${more[0]}, ${more.length - 1} other parts and ${formats}` : list([...more, formats]);
}

export const shownNames = (resources: readonly string[]): string[] => [
  ...new Set(resources.map((name) => (isClash(name) ? FORMATS : name))),
];

type Load = Report['resources'][number];

/** A part's slot in an instruction table, if it is as busy as the part. */
const isEcho = ({ name, cycles }: Load, loads: readonly Load[]): boolean =>
  loads.some((part) => name === `${part.name} slot` && cycles === part.cycles);

/** The loads, with the busiest clash standing for all. `names` are the resources that a row stands for. */
export const shownLoads = (loads: readonly Load[]): (Load & { names: string[] })[] =>
  groupBy(
    loads.filter((load) => !isEcho(load, loads)),
    ({ name }) => shownNames([name])[0],
  ).map((group) => ({
    ...group[0],
    ...(isClash(group[0].name) && { name: '(formats)', copies: 1 }),
    names: group.map(({ name }) => name),
  }));
