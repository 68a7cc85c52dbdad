/**
 * Records what programs can depend on. A line may be added to a file in interface/, by `npx vitest run -u`; a line that
 * changes or goes is a break.
 */
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT, scratch, tearflow } from '../helpers/command.js';

const file = scratch();
const listing = (lines) => `${[...new Set(lines)].sort().join('\n')}\n`;

test('the exports, with their members and types', async () => {
  const entry = join(ROOT, 'dist/index.d.ts');
  const program = ts.createProgram([entry], { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const show = (type) =>
    type.isUnion()
      ? type.types.map(show).sort().join(' | ')
      : checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => node.getSourceFile().fileName.startsWith(join(ROOT, 'dist')));

  /** The members of an object type of ours, and theirs in turn. */
  const membersOf = (path, given, within = []) => {
    const whole = given.getNonNullableType();
    const type = checker.isArrayType(whole) ? checker.getTypeArguments(whole)[0] : whole;
    if (type.isUnion() || within.includes(type) || (within.length > 0 && exported.has(type))) return [];
    return type
      .getProperties()
      .filter((member) => isOurs(member) && !member.name.startsWith('#'))
      .flatMap((member) => {
        const name = `${path}.${member.name}`;
        const held = checker.getTypeOfSymbol(member);
        const below = membersOf(name, held, [...within, type]);
        return below.length > 0 ? below : [`${name}: ${show(held)}`];
      });
  };
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const typeOf = (alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    return symbol.flags & ts.SymbolFlags.Type
      ? checker.getDeclaredTypeOfSymbol(symbol)
      : checker.getTypeOfSymbol(symbol);
  };
  const exported = new Set(symbols.map(typeOf));
  const lines = symbols.flatMap((symbol) => {
    const members = membersOf(symbol.name, typeOf(symbol));
    return members.length > 0 ? members : [`${symbol.name}: ${show(typeOf(symbol))}`];
  });
  await expect(listing(lines)).toMatchFileSnapshot('interface/exports.txt');
});

test('the commands and their flags; and each help has an example', async () => {
  const commands = [
    ...(await tearflow('--help')).stdout.matchAll(/^ {2}(?!help)([a-z]+) \[options\](.*?)(?: {2}|$)/gm),
  ];
  const lines = [];
  for (const [, command, operands] of commands) {
    const { stdout } = await tearflow(command, '--help');
    expect(stdout).toMatch(new RegExp(`Example:\\n(.*\\n)* {2}tearflow ${command} `));
    lines.push(`${command}${operands}`);
    for (const option of stdout.split(/\n(?= {2}-)/).slice(1)) {
      const flag = `${command} ${/--[\w-]+( <\S+>)?/.exec(option)[0]}`;
      const choices = /\(choices:([^)]*)\)/.exec(option)?.[1].match(/"[^"]+"/g) ?? [];
      lines.push(flag, ...choices.map((choice) => `${flag} ${choice}`));
    }
  }
  await expect(listing(lines)).toMatchFileSnapshot('interface/flags.txt');
});

function fieldsOf(path, value) {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => fieldsOf(`${path}[]`, item))];
  if (value === null || typeof value !== 'object') return [path];
  return Object.entries(value).flatMap(([name, member]) => fieldsOf(`${path}.${name}`, member));
}

test('the fields of each JSON document', async () => {
  const calls = [
    ['solve', 'grid100', '--q-limits', '--load-scale', '1.1'],
    ['solve', 'stagg5', '--load-scale', '2.8'],
    ['solve', 'stagg5', '--load-scale', '10'],
    ['solve', 'stagg5', '--solutions', '2'],
    ['solve', 'grid100', '--method', 'two-level'],
    ['partition', 'grid100'],
    ['bench', 'grid100', '--workers', '1', '--repeats', '1'],
    ['experiment', 'grid100', '--workers', '1', '--parts', '2', '--repeats', '1', '--journal', file('experiment')],
    ['nearest', 'stagg5', '--load-scale', '10'],
    ['loadability', 'stagg5'],
    ['opf', 'stagg5'],
    ['opf', 'stagg5', '--load-scale', '3'],
    ['contingency', 'grid100', '--journal', file('contingency')],
    ['series', 'stagg5', file('profile.csv', 'time,scale\nnoon,1\nnight,10\n'), '--journal', file('series')],
    ['generate', '--buses', '20', '--out', file('made.m')],
    ['convert', 'stagg5', '--out', file('converted.json')],
  ];
  const lines = [];
  for (const [command, ...args] of calls) {
    const document = JSON.parse((await tearflow(command, ...args, '--json')).stdout);
    expect(document.formatVersion).toBe(1);
    lines.push(...fieldsOf(command, document));
  }
  await expect(listing(lines)).toMatchFileSnapshot('interface/fields.txt');
});
