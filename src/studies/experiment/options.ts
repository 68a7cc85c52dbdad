/** The options of an experiment, from the caller and from a plan file. */
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readJsonObject } from '../../formats/json-object.js';
import { checkSolverOptions, type SolverOptions } from '../../methods/options.js';
import { checkInteger } from '../../support/check-option.js';
import { TearflowError } from '../../support/errors.js';
import type { RunOptions } from '../runner/options.js';

/** The options that take a list. Every combination of their values is run. */
export const SWEPT = ['method', 'strategy', 'partition', 'parts', 'weights', 'resolution', 'seed', 'workers'] as const;
type Swept = (typeof SWEPT)[number];

export type Sweep = { readonly [Name in Swept]?: SolverOptions[Name] | readonly NonNullable<SolverOptions[Name]>[] };

/** What is the same for every run. */
export interface Settings extends Omit<SolverOptions, Swept | keyof RunOptions> {
  /** Timed solves for each row. By default 20, or as few as 3 of a slow solve. */
  readonly repeats?: number;
}

export interface ExperimentOptions extends Sweep, Settings, RunOptions {
  /** A JSON file with `cases` and any of the other options but `queue`, `journal` and `resume`. Those given here win. */
  readonly plan?: string;
}

export interface Plan {
  readonly cases: readonly string[];
  readonly options: Sweep & Settings;
}

export function settingsOf(options: Sweep & Settings): Settings {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !SWEPT.includes(name as Swept)));
}

export function checkSettings({ repeats, ...settings }: Settings): void {
  checkInteger('repeats', repeats, 1);
  checkSolverOptions(settings);
}

export function checkSweep(options: Sweep & Settings): void {
  checkSettings(settingsOf(options));
  for (const name of SWEPT) {
    const values = [options[name]].flat();
    if (values.length === 0) throw new TearflowError('INVALID_OPTION', `the list of ${name} is empty`);
    for (const value of values) checkSolverOptions({ [name]: value });
  }
}

/** Paths in a plan are relative to its own folder. */
export async function readPlan(file: string): Promise<Plan> {
  if (typeof file !== 'string') throw new TearflowError('INVALID_OPTION', 'plan must name a file');
  const { cases = [], description = '', ...members } = await readJsonObject(file);
  const refuse = (problem: string): never => {
    throw new TearflowError('INVALID_OPTION', problem, { file });
  };
  const names = [cases].flat();
  if (!names.every((name) => typeof name === 'string'))
    return refuse('cases must be a list of files or built-in networks');
  if (typeof description !== 'string') refuse('description must be text');
  for (const name of ['signal', 'onProgress']) if (name in members) refuse(`a plan cannot set ${name}`);
  const options: Sweep & Settings = members;
  try {
    checkSweep(options);
  } catch (error) {
    if (error instanceof TearflowError) refuse(error.message);
    throw error;
  }
  const beside = (path: string): string => resolve(dirname(file), path);
  const partition =
    options.partition && [options.partition].flat().map((each) => (typeof each === 'string' ? beside(each) : each));
  return {
    cases: names.map((name) => (/[./\\]/.test(name) || existsSync(beside(name)) ? beside(name) : name)),
    options: { ...options, partition },
  };
}
