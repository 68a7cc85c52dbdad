/** What each thread of an optimal power flow runs: its share of the load flow's sweeps, and of the sensitivities. */
import { Jacobian, Move } from '../../../methods/newton/board.js';
import { coordinate } from '../../../methods/newton/coordinator.js';
import { Sweeper } from '../../../methods/newton/sweeper.js';
import type { Member, Program } from '../../../parallel/protocol.js';
import { WIDTH } from '../dense/dense.js';
import { Command, Header, type Shared } from './layout.js';
import { Reducer } from './reducer.js';

export function createProgram(shared: Shared, { rank, size }: Member): Program {
  const sweeper = new Sweeper(shared.plan, rank);
  const reducer = new Reducer(shared, rank);
  return (command) => {
    if (command > Command.factor) {
      for (let panel = rank; WIDTH * panel < reducer.header(Header.columns); panel += size) reducer.run(command, panel);
    } else if (rank > 0) {
      sweeper.follow();
    } else if (command === Command.factor) {
      sweeper.lead(Move.toStart, Jacobian.factor);
      sweeper.lead(Move.dismiss, Jacobian.ignore);
    } else {
      for (const iterations = coordinate(sweeper); !iterations.next().done;);
    }
  };
}
