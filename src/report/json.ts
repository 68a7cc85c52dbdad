/** A JSON document in pieces, with one line for each row of a list, so that no string has to hold a million buses. */
export function* jsonPieces(document: object): Generator<string> {
  const plain = (document as { toJSON?: () => object }).toJSON?.() ?? document;
  let separator = '{\n';
  for (const [name, value] of Object.entries(plain) as [string, unknown][]) {
    if (value === undefined) continue;
    yield `${separator}  ${JSON.stringify(name)}: `;
    separator = ',\n';
    if (Array.isArray(value) && value.length > 0) {
      for (let k = 0; k < value.length; k++) yield `${k === 0 ? '[' : ','}\n    ${JSON.stringify(value[k])}`;
      yield '\n  ]';
    } else {
      yield JSON.stringify(value);
    }
  }
  yield '\n}\n';
}
