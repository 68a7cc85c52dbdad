import { warn, type Writers } from './output.js';

/** Guards the writers of formats that have no place for a status, in which a failure would pass for an answer. */
export function onlyIf<Result>(
  isAnswer: (result: Result) => boolean,
  otherwise: string,
): <Case>(write: Writers<Result, Case>[string]) => Writers<Result, Case>[string] {
  return (write) => async (file, result, network) => {
    if (isAnswer(result)) await write(file, result, network);
    else warn([`${file} was not written, since ${otherwise}.`]);
  };
}
