import { warn, type Writers } from './output.js';

/** Guards the writers of formats that have no place for a status, in which a failure would pass for an answer. */
export function onlyIf<Result>(
  isAnswer: (result: Result) => boolean,
  otherwise: string,
): (write: Writers<Result>[string]) => Writers<Result, unknown>[string] {
  return (write) => async (file, result) => {
    if (isAnswer(result)) await write(file, result);
    else warn([`${file} was not written, since ${otherwise}.`]);
  };
}
